using Dnp3Outstation.Decoding;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Tool.Output;

namespace Dnp3Outstation.Tool.Decode;

/// <summary>Prints findings as they are made, and counts them. JSON output holds fragments alone; faults go to the log.</summary>
internal sealed class DecodeReport(TextWriter output, TextWriter log, bool asJson)
{
    private bool _hasPrinted;

    /// <summary>Frames, whether good or damaged.</summary>
    public long Frames { get; private set; }

    public long Fragments { get; private set; }

    public long Faults { get; private set; }

    /// <summary>Keeps to the TCP and UDP traffic of one port.</summary>
    public int? Port { get; init; }

    /// <exception cref="InvalidDataException">The capture is damaged. All that came before the damage has been printed.</exception>
    public void Read(Stream input, CancellationToken cancellationToken)
    {
        foreach (var finding in Capture.Read(input, Port))
        {
            cancellationToken.ThrowIfCancellationRequested();
            Print(finding);
        }
    }

    public void PrintTotals()
    {
        if (!asJson)
        {
            output.WriteLine();
            output.WriteLine($"{Plural.Of(Frames, "frame")}, {Plural.Of(Fragments, "fragment")}, {Plural.Of(Faults, "fault")}");
        }
    }

    private void Print(Finding finding)
    {
        Frames += finding is FoundFrame or FoundFault { Kind: FaultKind.DamagedFrame } ? 1 : 0;
        Fragments += finding is FoundFragment ? 1 : 0;
        Faults += finding is FoundFault or FoundFragment { Fragment.Fault: not ObjectFault.None } ? 1 : 0;
        if (!asJson)
        {
            var startsBlock = finding is FoundFrame or FoundFault { Octets.IsEmpty: false };
            output.WriteLine((startsBlock && _hasPrinted ? output.NewLine : "") + $"{finding}".ReplaceLineEndings(output.NewLine));
            _hasPrinted = true;
        }
        else if (finding is FoundFragment fragment)
        {
            output.WriteLine(FragmentJson.Line(fragment));
        }
        else if (finding is FoundFault fault)
        {
            log.WriteLine($"{fault.Place}: {fault.Message}");
        }
    }
}
