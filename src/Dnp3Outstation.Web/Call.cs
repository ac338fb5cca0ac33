using System.Globalization;
using System.Text.Json;
using Dnp3Outstation.Points;
using Dnp3Outstation.Web.Access;
using Dnp3Outstation.Web.Watching;
using Microsoft.AspNetCore.Http;

namespace Dnp3Outstation.Web;

/// <summary>A request that has been let in, and its arguments.</summary>
internal sealed class Call(HttpContext context, WatchedSite site, Right right, byte[] body)
{
    public HttpContext Context => context;

    public WatchedSite Site => site;

    public Right Right => right;

    public string Text(string name) => context.Request.Query[name].FirstOrDefault()?.Trim() ?? "";

    /// <summary>0 if it is not given.</summary>
    public long Number(string name, long most = int.MaxValue) => Text(name) switch
    {
        "" => 0,
        var text when long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number <= most => number,
        _ => throw new RefusedException(StatusCodes.Status400BadRequest, $"'{name}' must be a whole number from 0 to {most}."),
    };

    /// <summary>The first row of the page that is asked for, or of the last page if there are no longer so many rows.</summary>
    public int Offset(int rows, int pageLength) => (int)Math.Min(Number("offset"), Math.Max(0, rows - 1) / pageLength * pageLength);

    public T Body<T>() => JsonSerializer.Deserialize(body, PageJson.Of<T>()) ?? throw new JsonException();

    /// <summary>The outstation that the query names, or else the first.</summary>
    public WatchedOutstation Station() => Text("outstation") is [_, ..] id ? Station(id)
        : site.Outstations is [var first, ..] ? first
        : throw new RefusedException(StatusCodes.Status404NotFound, "No outstation is running.");

    public WatchedOutstation Station(string id) => site.Outstations.FirstOrDefault(each => each.Id == id)
        ?? throw new RefusedException(StatusCodes.Status404NotFound, "There is no such outstation. A reload may have removed it.");

    public int Master() => (int)Number("master", Station().Outstation.Masters.Count - 1);

    public static Point Find(WatchedOutstation station, string type, long index) =>
        (Words.TypeOf(type) is { } known && index is >= 0 and <= ushort.MaxValue ? station.Outstation.Points.Find(known, (int)index) : null)
        ?? throw new RefusedException(StatusCodes.Status404NotFound, "There is no such point. A reload may have removed it.");
}
