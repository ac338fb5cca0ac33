using System.Diagnostics;
using System.Globalization;
using System.Xml.Linq;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Interop.Tests;

/// <summary>What Wireshark's dissector made of one frame: the objects of the fragment that it ends, and every complaint.</summary>
internal sealed record Dissection(List<Reading> Readings, string[] Complaints, bool IsResponse);

/// <summary>Runs tshark over frames, each in a UDP packet of its own.</summary>
internal static class Wireshark
{
    private static readonly string[] ValueFields =
        ["bit", "2bit", "bocs", "cnt", "ana.", "anaout.", "time_delay", "da.uint", "da.int", "da.float", "da.double"];

    public static async Task<Dissection[]> DissectAsync(IEnumerable<byte[]> frames) => [.. (await PacketsAsync(frames)).Select(Read)];

    /// <summary>For each frame its fields of group 70, such as "size=250", and then the complaints.</summary>
    public static async Task<string[][]> FileFieldsAsync(IEnumerable<byte[]> frames) =>
    [
        .. (await PacketsAsync(frames)).Select(packet => packet.Descendants()
            .Where(field => ShortName(field).StartsWith("file", StringComparison.Ordinal))
            .Select(field => $"{ShortName(field)[5..]}={InDecimal(Shown(field))}").Concat(Read(packet).Complaints).ToArray()),
    ];

    private static async Task<IEnumerable<XElement>> PacketsAsync(IEnumerable<byte[]> frames)
    {
        var start = new ProcessStartInfo(OutsideProgram.Require("tshark"), ["-n", "-r", "-", "-T", "pdml", "-J", "dnp3 _ws.malformed"])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var tshark = Process.Start(start)!;
        var (output, errors) = (tshark.StandardOutput.ReadToEndAsync(), tshark.StandardError.ReadToEndAsync());
        await tshark.StandardInput.BaseStream.WriteAsync(Capture(frames));
        tshark.StandardInput.Close();
        await tshark.WaitForExitAsync();
        tshark.ExitCode.Should().Be(0, await errors);
        return XDocument.Parse(await output).Descendants("packet");
    }

    private static byte[] Capture(IEnumerable<byte[]> frames) => Hex.Parse(
        "A1B2C3D4 0002 0004 00000000 00000000 0000FFFF 00000065 // pcap of raw IP\n" + string.Concat(frames.Select(frame => $"""
            00000000 00000000 {frame.Length + 28:X8} {frame.Length + 28:X8}
            4500 {frame.Length + 28:X4} 00000000 4011 0000 7F000001 7F000002
            4E20 4E20 {frame.Length + 8:X4} 0000 {Convert.ToHexString(frame)}
            """)));

    private static Dissection Read(XElement packet)
    {
        List<Reading> readings = [];
        long? commonTime = null;
        foreach (var header in packet.Descendants().Where(field => Name(field) == "dnp3.al.obj"))
        {
            var id = Convert.ToInt32(Shown(header), 16);
            foreach (var field in header.Descendants())
            {
                if (Name(field) is "dnp3.al.index" or "dnp3.al.point_index")
                {
                    readings.Add(new(id >> 8, id & 0xFF, (int)Number(Shown(field))));
                }
                else if (readings.Count > 0)
                {
                    readings[^1] = Add(readings[^1], field, commonTime);
                }
            }

            commonTime = id >> 8 == 51 ? readings[^1].Time : commonTime;
        }

        // Wireshark also remarks on IIN bits that report an error, which is no fault of the response.
        var complaints = packet.Descendants().Where(field => Name(field) is "_ws.expert" or "_ws.malformed")
            .Select(field => (string)field.Attribute("showname")!)
            .Where(text => !text.EndsWith("IIN Abnormality", StringComparison.Ordinal));
        return new(readings, [.. complaints], packet.Descendants().Any(field => Name(field) == "dnp3.al.iin"));
    }

    private static Reading Add(Reading reading, XElement field, long? commonTime) => (ShortName(field), Shown(field)) switch
    {
        ("", var text) when text.StartsWith("Quality:", StringComparison.Ordinal) => reading.WithFlags(Hex.Parse(Octets(field))[0]) with
        {
            // Only the point's own line shows the state that is in the flags.
            Value = reading.Group <= 11 ? Number(Shown(field.Parent!).Split("Value: ")[1].Split(',')[0]) : reading.Value,
        },
        ("", var text) when text.StartsWith("Control Code", StringComparison.Ordinal) => reading with { Text = Octets(field) },
        ("count" or "on_time" or "off_time", var text) => reading with { Text = $"{reading.Text} {text}" },
        ("ctrlstatus", var text) => reading with { Flags = (int)Number(text) },
        ("timestamp", var text) => reading with { Time = Milliseconds(text) },
        ("reltimestamp", var text) => reading with { Time = commonTime!.Value + (long)Math.Round(Number(text) * 1000) },
        ("octet_string", _) => reading with { Text = Octets(field) },
        ("da.value", var text) => reading with { Text = text },
        var (name, text) when ValueFields.Any(start =>
            name.StartsWith(start, StringComparison.Ordinal)) => reading with { Value = Number(text) },
        _ => reading,
    };

    // Older versions print "Jan  1, 2020 00:00:00.000000000 UTC", newer ones ISO 8601.
    private static long? Milliseconds(string text) =>
        DateTimeOffset.TryParse(text.Replace(" UTC", "Z"), CultureInfo.InvariantCulture, out var time) ? time.ToUnixTimeMilliseconds() : -1;

    private static string InDecimal(string text) => text is ['0', 'x', ..] ? $"{Convert.ToUInt32(text, 16)}" : text;

    private static double Number(string text) =>
        bool.TryParse(text, out var on) ? (on ? 1 : 0) : double.Parse(text, CultureInfo.InvariantCulture);

    private static string Name(XElement field) => (string?)field.Attribute("name") ?? "";

    private static string ShortName(XElement field) => Name(field).Replace("dnp3.al.", "");

    private static string Shown(XElement field) => (string?)field.Attribute("show") ?? "";

    private static string Octets(XElement field) => ((string)field.Attribute("value")!).ToUpperInvariant();
}
