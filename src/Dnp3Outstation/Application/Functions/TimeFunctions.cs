using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Application;

/// <summary>Delay measurement and record current time, the two preludes to a time write.</summary>
internal static class TimeFunctions
{
    public static void Execute(in Request request)
    {
        if (request.Function == FunctionCode.RecordCurrentTime)
        {
            request.Session.Requests.RecordedAt = request.ArrivedAt;
            request.Reply(Indications.None, request.ArrivedAt);
        }
        else
        {
            // The answer is made at once, so the outstation's share of the round trip is the line's delay before sending.
            ReplyWithDelay(request, request.Source.Connection.TimeToSend(0));
        }
    }

    public static void ReplyWithDelay(in Request request, TimeSpan delay)
    {
        var isFine = delay.TotalMilliseconds <= ushort.MaxValue;
        Span<byte> objects = stackalloc byte[8];
        var writer = new FragmentWriter(objects);
        writer.Single(
            Variations.Get(Variations.DelayGroup, isFine ? 2 : 1),
            new() { Value = isFine ? delay.TotalMilliseconds : Math.Ceiling(delay.TotalSeconds) });
        request.Reply(Indications.None, request.ArrivedAt, objects[..writer.Length]);
    }

    /// <summary>A device has one clock, at index 0.</summary>
    public static bool NamesTheOneClock(in ObjectHeader header) => header.Count == 1 && header.IndexAt(0) == 0;
}
