using Dnp3Outstation.Link;
using Dnp3Outstation.Objects;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Application;

/// <summary>The traffic trace of one master: decoded fragments at the debug level, and frames too at the trace level.</summary>
internal sealed class SessionTrace(Loggers loggers, string master) : ILinkTrace
{
    public const char Received = '>';
    public const char Sent = '<';

    public void FrameSent(FrameHeader header, ReadOnlySpan<byte> frame) => TraceFrame(Sent, header, frame);

    public void FrameReceived(FrameHeader header, ReadOnlySpan<byte> data)
    {
        if (loggers.Traffic.IsEnabled(LogLevel.Trace))
        {
            var frame = new byte[Frame.SizeFor(data.Length)];
            Frame.Write(frame, header, data);
            TraceFrame(Received, header, frame);
        }
    }

    public void SendFailed() => loggers.General.LinkFailed(master);

    public void Fragment(char direction, int outstation, ReadOnlySpan<byte> fragment)
    {
        if (loggers.Traffic.IsEnabled(LogLevel.Debug) && DecodedFragment.Decode(fragment) is { } decoded)
        {
            foreach (var line in FragmentText.Lines(decoded))
            {
                loggers.Traffic.Fragment(direction, outstation, master, line);
            }
        }
    }

    private void TraceFrame(char direction, FrameHeader header, ReadOnlySpan<byte> frame)
    {
        if (loggers.Traffic.IsEnabled(LogLevel.Trace))
        {
            var octets = PlainText.Hex(frame);
            loggers.Traffic.Frame(direction, header, octets);
        }
    }
}
