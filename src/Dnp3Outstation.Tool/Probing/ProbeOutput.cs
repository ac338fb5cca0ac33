using System.Globalization;
using System.Text;
using System.Text.Json;
using Dnp3Outstation.Meters.PointLists.Probing;
using Dnp3Outstation.Tool.Output;

namespace Dnp3Outstation.Tool.Probing;

/// <summary>Writes what a probe has found, for a person or for a script.</summary>
internal static class ProbeOutput
{
    private const int MostRegistersShown = 4;

    private static readonly string[] Tables = ["", "coil", "discrete", "holding", "input"];

    public static void WriteText(ProbeReport report, TextWriter output)
    {
        var hasUnits = report.Rows.DistinctBy(row => row.UnitId).Skip(1).Any();
        string[] Cells(ProbedRow row) =>
        [
            row.IsSuspect ? "!" : "", $"{row.Row}", row.Name, hasUnits ? $"{row.UnitId}" : "", $"{Tables[row.Function]} {row.Address}",
            row.DataType,
            string.Join(' ', row.Registers.Take(MostRegistersShown).Select(Hex)) + (row.Registers.Count > MostRegistersShown ? " ..." : ""),
            row.Text ?? (row.Value is { } value ? string.Create(CultureInfo.InvariantCulture, $"{value:G12} {row.Unit}") : ""),
            row.Verdict is ProbeVerdict.Plausible or ProbeVerdict.Unjudged ? "" : $"{WordFor(row.Verdict)}: {row.Remark}".TrimEnd(' ', ':'),
        ];
        string[] headings = ["", "row", "name", "unit id", "address", "data type", "registers", "value", "remark"];
        foreach (var line in new TextTable("", headings, [.. report.Rows.Select(Cells)]).AsText())
        {
            output.WriteLine(line);
        }

        var counts = report.Rows.GroupBy(row => row.Verdict).OrderBy(same => same.Key)
            .Select(same => $"{same.Count()} {WordFor(same.Key)}");
        output.WriteLine();
        output.WriteLine($"{report.Rows.Count} {(report.Rows.Count == 1 ? "row" : "rows")}: {string.Join(", ", counts)}.");
        foreach (var other in report.Alternatives)
        {
            output.WriteLine(PlainText.Escape($"With {other.Description}, every row would be plausible: {other.Settings}"));
        }

        if (report.Alternatives.Count == 0 && report.Rows.Any(row => row.Verdict is ProbeVerdict.Implausible or ProbeVerdict.Refused))
        {
            output.WriteLine(
                "No other address base or word order makes every row plausible. Check the marked rows' data types and scales.");
        }
        else if (report.Rows.Any(row => row.Value is not null))
        {
            output.WriteLine("A plausible value may still be wrong. Compare a few with the meter's display.");
        }
    }

    public static void WriteJson(ProbeReport report, TextWriter output)
    {
        using var buffer = new MemoryStream();
        using (var json = new Utf8JsonWriter(buffer, new() { Indented = true }))
        {
            json.WriteStartObject();
            json.WriteStartArray("rows");
            foreach (var row in report.Rows)
            {
                Write(row, json);
            }

            json.WriteEndArray();
            json.WriteStartArray("alternatives");
            foreach (var other in report.Alternatives)
            {
                json.WriteStartObject();
                json.WriteString("description", other.Description);
                json.WriteString("settings", other.Settings);
                json.WriteEndObject();
            }

            json.WriteEndArray();
            json.WriteEndObject();
        }

        output.WriteLine(Encoding.UTF8.GetString(buffer.ToArray()));
    }

    private static void Write(ProbedRow row, Utf8JsonWriter json)
    {
        json.WriteStartObject();
        json.WriteNumber("row", row.Row);
        json.WriteString("name", row.Name);
        json.WriteNumber("unitId", row.UnitId);
        json.WriteString("table", Tables[row.Function]);
        json.WriteNumber("address", row.Address);
        json.WriteString("dataType", row.DataType);
        json.WriteStartArray("registers");
        foreach (var register in row.Registers)
        {
            json.WriteNumberValue(register);
        }

        json.WriteEndArray();
        if (row.Value is { } value)
        {
            json.WriteNumber("value", value);
        }
        else
        {
            json.WriteString("value", row.Text);
        }

        json.WriteString("unit", row.Unit);
        json.WriteString("verdict", WordFor(row.Verdict));
        json.WriteString("remark", row.Remark);
        json.WriteEndObject();
    }

    private static string Hex(ushort register) => register.ToString("X4", CultureInfo.InvariantCulture);

    private static string WordFor(ProbeVerdict verdict) => verdict switch
    {
        ProbeVerdict.Plausible => "plausible",
        ProbeVerdict.Implausible => "implausible",
        ProbeVerdict.NoReading => "no reading",
        ProbeVerdict.Refused => "refused",
        ProbeVerdict.NoAnswer => "no answer",
        _ => "not judged",
    };
}
