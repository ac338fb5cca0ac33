using Dnp3Outstation.Decoding;
using Dnp3Outstation.Handlers;
using Dnp3Outstation.Link;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Application;

/// <summary>The traffic trace of one master: decoded fragments at the debug level, and frames too at the trace level.</summary>
internal sealed class SessionTrace(StationContext context, string master) : ILinkTrace
{
    public const char Received = '>';
    public const char Sent = '<';

    private readonly Loggers _loggers = context.Loggers;

    /// <summary>Shows octets that no master's session gets: noise, or a frame that is damaged or for other addresses.</summary>
    public static void Dropped(ILogger traffic, TrafficKind kind, byte[] octets)
    {
        if (traffic.IsEnabled(LogLevel.Trace))
        {
            Frame.Read(octets, stackalloc byte[Frame.MaxDataSize], out var header, out _);
            var description = kind switch
            {
                TrafficKind.IgnoredFrame => $"{header} (ignored)",
                TrafficKind.DamagedFrame => "a damaged frame",
                _ => "noise",
            };
            var hex = PlainText.Hex(octets);
            traffic.Dropped(description, hex);
        }
    }

    public void FrameSent(Connection? connection, FrameHeader header, ReadOnlySpan<byte> frame)
    {
        TraceFrame(Sent, header, frame);
        if (connection is not null)
        {
            context.Traffic?.Add(TrafficDirection.Sent, TrafficKind.Frame, frame.ToArray(), connection);
        }
    }

    public void FrameReceived(FrameHeader header, ReadOnlySpan<byte> data)
    {
        if (_loggers.Traffic.IsEnabled(LogLevel.Trace))
        {
            TraceFrame(Received, header, Frame.ToOctets(header, data));
        }
    }

    public void SendFailed() => _loggers.General.LinkFailed(master);

    public void Fragment(char direction, int outstation, ReadOnlySpan<byte> fragment)
    {
        if (_loggers.Traffic.IsEnabled(LogLevel.Debug) && DecodedFragment.Decode(fragment) is { } decoded)
        {
            foreach (var line in FragmentText.Lines(decoded))
            {
                _loggers.Traffic.Fragment(direction, outstation, master, line);
            }
        }
    }

    private void TraceFrame(char direction, FrameHeader header, ReadOnlySpan<byte> frame)
    {
        if (_loggers.Traffic.IsEnabled(LogLevel.Trace))
        {
            var octets = PlainText.Hex(frame);
            _loggers.Traffic.Frame(direction, header, octets);
        }
    }
}
