using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Dnp3Outstation.Web.Access;
using Dnp3Outstation.Web.Status;
using Dnp3Outstation.Web.Views;

namespace Dnp3Outstation.Web;

/// <summary>A whole response. It is made before any of it is sent, so a slow browser holds no lock.</summary>
internal sealed record Reply(string ContentType, byte[] Body)
{
    public int Status { get; init; } = 200;

    public string? FileName { get; init; }

    public static Reply Text(string text, int status = 200) =>
        new("text/plain; charset=utf-8", Encoding.UTF8.GetBytes(text + "\n")) { Status = status };

    public static Reply Json<T>(T value) => new("application/json", JsonSerializer.SerializeToUtf8Bytes(value, PageJson.Of<T>()));
}

/// <summary>A request is refused. The message is for the person who made it.</summary>
internal sealed class RefusedException(int status, string message) : Exception(message)
{
    public int Status => status;
}

[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase, GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(SiteStatus))]
[JsonSerializable(typeof(Overview))]
[JsonSerializable(typeof(PointPage))]
[JsonSerializable(typeof(PointDetail))]
[JsonSerializable(typeof(Activity))]
[JsonSerializable(typeof(TrafficPage))]
[JsonSerializable(typeof(ForceOrder))]
[JsonSerializable(typeof(SignIn))]
internal sealed partial class PageJson : JsonSerializerContext
{
    public static JsonTypeInfo<T> Of<T>() => (JsonTypeInfo<T>)Default.GetTypeInfo(typeof(T))!;
}
