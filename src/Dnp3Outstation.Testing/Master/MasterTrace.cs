using Dnp3Outstation.Decoding;
using Dnp3Outstation.Link;

namespace Dnp3Outstation.Testing;

/// <summary>The master's trace, in a form that <see cref="Capture"/> and <see cref="Recording"/> can read again.</summary>
internal sealed class MasterTrace(Action<string> write)
{
    public const char Sent = '>';
    public const char Received = '<';

    public void Frame(char direction, FrameHeader header, ReadOnlySpan<byte> octets) =>
        write($"{direction} {PlainText.Hex(octets)}  # {header}");

    public void Fault(FoundFault fault) => write($"{Received} {PlainText.Hex(fault.Octets.Span)}  # {fault.Message}");

    public void Fragment(char direction, ReadOnlySpan<byte> octets)
    {
        foreach (var line in DecodedFragment.Decode(octets) is { } fragment ? FragmentText.Lines(fragment) : [])
        {
            write($"{direction} {PlainText.Escape(line)}");
        }
    }
}
