using Dnp3Outstation.Objects;
using Dnp3Outstation.Tool.Decode.Input;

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
    public async Task ReadAsync(Stream input, CancellationToken cancellationToken)
    {
        FlowDecoder.Decode((await TrafficReader.OpenAsync(input, cancellationToken)).Where(IsWanted), Print);

        bool IsWanted(Chunk chunk)
        {
            cancellationToken.ThrowIfCancellationRequested();
            return Port is null || chunk.Flow.From is null || chunk.Flow.From.Port == Port || chunk.Flow.To?.Port == Port;
        }
    }

    public void PrintTotals()
    {
        if (!asJson)
        {
            output.WriteLine();
            output.WriteLine($"{Counted.Of(Frames, "frame")}, {Counted.Of(Fragments, "fragment")}, {Counted.Of(Faults, "fault")}");
        }
    }

    private void Print(Finding finding)
    {
        Frames += finding is FoundFrame or Fault { IsNoise: false, Octets.Length: > 0 } ? 1 : 0;
        Fragments += finding is FoundFragment ? 1 : 0;
        Faults += finding is Fault or FoundFragment { Fragment.Fault: not ObjectFault.None } ? 1 : 0;
        if (!asJson)
        {
            output.WriteLine(string.Join(output.NewLine, LayerText.Lines(finding).SkipWhile(line => !_hasPrinted && line.Length == 0)));
            _hasPrinted = true;
        }
        else if (finding is FoundFragment fragment)
        {
            output.WriteLine(FragmentJson.Line(fragment));
        }
        else if (finding is Fault fault)
        {
            log.WriteLine($"{fault.Place}: {fault.Text}");
        }
    }
}
