using System.Text;
using System.Text.Json;
using Dnp3Outstation.TestKit;
using Dnp3Outstation.Tool.Decode;

namespace Dnp3Outstation.Tool.Tests.Decode;

/// <summary>What the decoder prints for an input, both as text and as JSON.</summary>
internal sealed record Decoded(string Text, JsonElement[] Fragments, string[] Faults)
{
    // Frames of opendnp3's master at address 1 and an outstation at 10.
    public const string Poll = "05 64 0B C4 0A 00 01 00 AC D1 C0 C0 01 3C 01 06 FF 50";
    public const string Answer = "05 64 0A 44 01 00 0A 00 6E 25 C0 C0 81 90 00 9B 2C";

    public IEnumerable<int> Functions => Fragments.Select(fragment => fragment.GetProperty("function").GetInt32());

    public static Task<Decoded> OfAsync(string text) => OfAsync(Encoding.UTF8.GetBytes(text));

    public static async Task<Decoded> OfAsync(byte[] input, int? port = null)
    {
        using StringWriter text = new() { NewLine = "\n" }, json = new(), log = new();
        foreach (var output in (StringWriter[])[text, json])
        {
            var report = new DecodeReport(output, log, asJson: output == json) { Port = port };
            await Task.Run(() => report.Read(new MemoryStream(input), Patience.Cancel));
            report.PrintTotals();
        }

        return new(text.ToString(), [.. LinesOf(json).Select(line => JsonElement.Parse(line))], LinesOf(log));
    }

    /// <summary>A line with a frame from master 1 to outstation 10.</summary>
    public static string Framed(string data, int control = 0xC4) =>
        Hex.Format(new WireFrame(control, 10, 1, Hex.Parse(data)).ToOctets()) + "\n";

    private static string[] LinesOf(StringWriter writer) => writer.ToString().Split(writer.NewLine, StringSplitOptions.RemoveEmptyEntries);
}
