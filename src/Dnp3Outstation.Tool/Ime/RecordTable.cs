using System.Globalization;
using Dnp3Outstation.Meters.Backends.Ime;
using Dnp3Outstation.Tool.Shell;

namespace Dnp3Outstation.Tool.Ime;

/// <summary>The logs as CSV: a row for each record, and a column for each field. No cell needs quotes.</summary>
/// <param name="columns">The fields.</param>
/// <param name="scale">What a count is worth; null to give the counts.</param>
internal sealed class RecordTable(IReadOnlyList<ImeField> columns, ImeScale? scale)
{
    public string Header => string.Join(',', ["log", "time", .. columns.Select(Heading)]);

    /// <summary>How many rows hold a power whose sign the record does not tell.</summary>
    public int RowsWithoutSign { get; private set; }

    public static string TimeOf(ImeLogEntry entry) => entry.Time.ToString("yyyy-MM-dd'T'HH:mm:sszzz", CultureInfo.InvariantCulture);

    public string Row(ImeLog log, ImeLogEntry entry)
    {
        var record = entry.Record;
        if (record.Counts.Keys.Except(columns).Any())
        {
            throw ToolException.Unavailable("The module's record type was changed during the export, which erased the real-time log.");
        }

        RowsWithoutSign += scale is not null && record.Counts.Keys.Any(field => record.SignOf(field) is null) ? 1 : 0;
        var cells = columns.Select(field => !record.Counts.TryGetValue(field, out var count) ? ""
            : (scale?.ToValue(field, count) * (record.SignOf(field) ?? 1) ?? count).ToString("0.#########", CultureInfo.InvariantCulture));
        return string.Join(',', [LogExport.NameOf(log), TimeOf(entry), .. cells]);
    }

    private string Heading(ImeField field)
    {
        var quantity = field.ToQuantity();
        return scale is not null && quantity.Standard?.Unit is { Length: > 0 } unit ? $"{quantity.Name} ({unit})" : quantity.Name;
    }
}
