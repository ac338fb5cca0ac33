using System.Text.Json;
using Dnp3Outstation.Points;
using Dnp3Outstation.Web.Access;
using Dnp3Outstation.Web.Status;
using Dnp3Outstation.Web.Watching;
using Microsoft.AspNetCore.Http;

namespace Dnp3Outstation.Web.Views;

/// <summary>Which input to force, to what value in its unit, and for how long. Ending a force needs only the first three.</summary>
internal sealed record ForceOrder(string? Outstation, string? Type, int? Index, double? Value, double? Seconds);

/// <summary>The only requests that change anything.</summary>
internal sealed class Forcing(Dnp3PageOptions options, StatusReader status)
{
    private const string ByThePage = "the page at ";

    public Reply Begin(Call call) => Carry(call, (outstation, point, order, by) =>
    {
        var longest = options.MaxForceDuration.TotalSeconds;
        if (order is not { Value: { } value, Seconds: >= 1 and var seconds } || seconds > longest)
        {
            throw new ArgumentException($"A force needs a value, and from 1 to {Words.Number(longest, 7)} seconds.");
        }

        if (point is AnalogInput && outstation.Describe(point) is { } scale && (scale.ScaleFactor != 1 || scale.ScaleOffset != 0))
        {
            // 0.3 / 0.1 is just under 3, which a device that truncates would send as 2.
            var counts = (value - scale.ScaleOffset) / scale.ScaleFactor;
            value = Math.Abs(counts - Math.Round(counts)) <= 1e-12 * Math.Abs(counts) ? Math.Round(counts) : counts;
        }

        outstation.Force(point, value, TimeSpan.FromSeconds(seconds), by);
        return "Forced.";
    });

    public Reply End(Call call) =>
        Carry(call, (outstation, point, _, by) => outstation.EndForce(point, by) ? "The force has ended." : "It was not forced.");

    /// <summary>Without the page, its forces would have no banner and no button to end them. A program's own forces go on.</summary>
    public static void EndAll(WatchedSite site)
    {
        foreach (var outstation in site.Outstations.Select(station => station.Outstation))
        {
            foreach (var force in outstation.GetForcedInputs().Where(force => force.By.StartsWith(ByThePage, StringComparison.Ordinal)))
            {
                outstation.EndForce(force.Point, "the page, which stops");
            }
        }
    }

    private Reply Carry(Call call, Func<Outstation, Point, ForceOrder, string, string> action)
    {
        var order = call.Body<ForceOrder>();
        if (order is not { Outstation: { } id, Type: { } type, Index: { } index })
        {
            throw new JsonException();
        }

        var station = call.Station(id);
        var point = Call.Find(station, type, index);
        try
        {
            return Reply.Text(action(station.Outstation, point, order, $"{ByThePage}{Gatekeeper.PeerOf(call.Context)}"));
        }
        catch (Exception refusal) when (refusal is ArgumentException or InvalidOperationException)
        {
            throw new RefusedException(StatusCodes.Status400BadRequest, refusal.Message);
        }
        finally
        {
            status.Invalidate();
        }
    }
}
