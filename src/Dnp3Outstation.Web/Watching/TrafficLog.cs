using Dnp3Outstation.Handlers;
using Dnp3Outstation.Link;
using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Web.Watching;

/// <summary>A DNP3 frame or a Modbus exchange. Numbers rise by one for each, over both kinds.</summary>
internal sealed record Captured(long Number, TrafficRecord Frame, ModbusExchange? Exchange = null, string? Line = null)
{
    public DateTimeOffset Time => Exchange?.Time ?? Frame.Time;

    /// <summary>A frame that had a password, and whose octets were not kept.</summary>
    public bool IsWithheld => Exchange is null && Frame.Octets.IsEmpty;
}

/// <summary>
/// One outstation's last frames and Modbus exchanges. It observes only while somebody looks, and takes them as they are: decoding is
/// left to the browser's request. The site's lock guards attaching and detaching.
/// </summary>
/// <remarks>
/// <code>
/// Detached   a browser looks                                             Attached
/// Attached   nobody has looked for 90 s, or the outstation is replaced   Detached, with its frames kept
/// either     other logs need its place, or the page stops                Detached and empty
/// </code>
/// A connection's frames are withheld from the start of a file authentication request until the start of its next request.
/// </remarks>
internal sealed class TrafficLog(TimeProvider time)
{
    public const int Length = 2000;

    // Longer than the minute to which a browser slows the timers of a tab that is hidden.
    private static readonly TimeSpan Linger = TimeSpan.FromSeconds(90);

    private readonly Lock _gate = new();

    // Apart, so that a busy Modbus line does not push the master's few polls out.
    private readonly Queue<Captured> _frames = new();
    private readonly Queue<Captured> _exchanges = new();
    private readonly List<Action> _detachers = [];
    private long _number;
    private long _lookedAt;
    private Connection? _sendingPassword;

    /// <summary>Tells this log's numbers from those of another, as after a restart.</summary>
    public string Epoch => field ??= Guid.NewGuid().ToString("N");

    public void Attach(Outstation outstation, IReadOnlyList<WatchedLine> lines)
    {
        _lookedAt = time.GetTimestamp();
        if (_detachers.Count > 0)
        {
            return;
        }

        _detachers.Add(outstation.ObserveTraffic(frame => Add(_frames, frame, null, null)).Dispose);
        foreach (var line in lines)
        {
            void OnExchange(object? sender, ModbusExchange exchange) => Add(_exchanges, default, exchange, line.Name);
            EventHandler<ModbusExchange> handler = OnExchange;
            line.Client.Exchanged += handler;
            _detachers.Add(() => line.Client.Exchanged -= handler);
        }
    }

    public void DetachIfUnwatched()
    {
        if (time.GetElapsedTime(_lookedAt) > Linger)
        {
            Detach();
        }
    }

    public void Detach()
    {
        _detachers.ForEach(detach => detach());
        _detachers.Clear();
    }

    public void Discard()
    {
        Detach();
        lock (_gate)
        {
            _frames.Clear();
            _exchanges.Clear();
        }
    }

    /// <summary>All that is kept, oldest first.</summary>
    public Captured[] Read()
    {
        Captured[] all;
        lock (_gate)
        {
            all = [.. _frames, .. _exchanges];
        }

        Array.Sort(all, (left, right) => left.Number.CompareTo(right.Number));
        return all;
    }

    private void Add(Queue<Captured> queue, TrafficRecord frame, ModbusExchange? exchange, string? line)
    {
        lock (_gate)
        {
            if (queue.Count == Length)
            {
                queue.Dequeue();
            }

            var hasPassword = FollowPassword(frame);
            _number++;
            queue.Enqueue(new(_number, hasPassword ? frame with { Octets = default } : frame, exchange, line));
        }
    }

    // A file authentication request has its password in clear, which TLS hides from the network and the page must not show.
    private bool FollowPassword(TrafficRecord frame)
    {
        const int TransportAt = 10, FunctionAt = 12, First = 0x40;
        var octets = frame.Octets.Span;
        if (frame.Direction != TrafficDirection.Received || octets.Length <= FunctionAt)
        {
            return false;
        }

        if (frame.Kind != TrafficKind.Noise && (octets[TransportAt] & First) != 0)
        {
            if (octets[FunctionAt] == (byte)FunctionCode.AuthenticateFile)
            {
                _sendingPassword = frame.Connection;
            }
            else if (_sendingPassword == frame.Connection)
            {
                _sendingPassword = null;
            }
        }

        return _sendingPassword == frame.Connection;
    }
}
