namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>Finds the sheets of a workbook that hold the list, and what their names say of their rows.</summary>
internal static class SheetChoice
{
    private static readonly string[] LooseWords = ["status", "control", "relay", "setpoint", "digital", "text", "string", "ct"];

    public static List<PointListSheet> Choose(IReadOnlyList<PointListSheet> sheets, Report report)
    {
        var options = report.Options;
        var wanted = options.Sheets.Select(name => Named(sheets, name, report)).Distinct().ToList();
        var fitting = wanted.Count > 0
            ? wanted
            : [.. sheets.Where(sheet => !sheet.IsHidden && Headings.BestScore(sheet.Rows, options) > 0)];
        if (fitting.Count == 0)
        {
            return sheets.Count > 0 ? [sheets[0]] : throw report.Fatal("The workbook has no sheets.");
        }

        if (wanted.Count == 0 && fitting.Count > 1
            && !fitting.TrueForAll(sheet => TypeOf(sheet.Name) is not null || TableOf(sheet.Name) is not null))
        {
            throw report.Fatal($"The sheets {Names(fitting)} each hold a list. To read them all, give "
                + $"{report.Spell(nameof(options.Sheets), Keys(fitting))} or, for one, "
                + report.Spell(nameof(PointListOptions.Sheets), Cell.Key(fitting[0].Name)));
        }

        foreach (var sheet in wanted.Count > 0 ? [] : sheets.Except(fitting))
        {
            if (!sheet.IsHidden && (TypeOf(sheet.Name) ?? TableOf(sheet.Name)) is not null
                && sheet.Rows.Where(cells => cells.Count(cell => cell.Length > 0) > 1).Skip(1).Any())
            {
                report.Doubt(0, "", $"The sheet {Cell.Quote(sheet.Name)} is left out, as it has no known headings. "
                    + $"To read it, say what its columns are with {report.Spell($"{nameof(options.Columns)}.HEADING", "MEANING")} or, if "
                    + $"that is right, give {report.Spell(nameof(options.Sheets), Keys(fitting))}");
            }
        }

        return fitting;
    }

    /// <summary>Gives the rows the type or the table that their sheet is named after, where they state none.</summary>
    public static void Apply(string sheet, bool isOneOfSeveral, Layout layout, Report report)
    {
        var isMap = layout.Has(Column.Address) && (layout.Has(Column.DataType) || layout.Has(Column.Table)
            || Cell.Key(layout.Label(Column.Address)) is not ("address" or "addr" or "pointaddress"));

        // Makers also sort their registers under "Status" and "Control", with numbers of all kinds below.
        var isLoose = LooseWords.Any(word => Cell.Key(sheet).Split(word) is ["", "" or "s"]);
        var needsType = isOneOfSeveral ? !(isMap && isLoose) : !layout.Has(Column.Address) && !layout.Has(Column.Quantity);
        if (TypeOf(sheet) is { } type && needsType && !layout.Has(Column.Type) && !layout.Has(Column.Group)
            && !layout.Cells(Column.Name).Any(name => !isOneOfSeveral && Layout.Fits(Column.Quantity, name) == true))
        {
            layout.Assume(Column.Type, type);
            report.Note(0, "", $"The rows are of type {type}, by the name of the sheet.");
        }
        else if (TableOf(sheet) is { } table && layout.Has(Column.Address) && !layout.Has(Column.Table)
            && (isOneOfSeveral || (Cell.Key(sheet) is "coils" or "discreteinputs" && !layout.Has(Column.DataType))))
        {
            layout.Assume(Column.Table, table);
            report.Note(0, "", $"The rows are in the table of {table}s, by the name of the sheet.");
        }
    }

    private static string? TypeOf(string sheet) =>
        Forms(sheet).Select(PointWords.Types.Find).FirstOrDefault(type => type is not null) is { } type ? PointWords.NameOf(type) : null;

    private static string? TableOf(string sheet) =>
        Forms(sheet).Where(form => form.Any(char.IsLetter) && Cell.Key(form) is not ("input" or "inputs"))
        .Select(RegisterWords.Tables.Find).FirstOrDefault(table => table is not null) is { } table ? ColumnAccount.TableName(table) : null;

    // "Input Registers (FC04)", "1 - Analog inputs", "AI points"
    private static string[] Forms(string sheet)
    {
        var key = Cell.Key(sheet.Split('(', '[')[0]).TrimStart("0123456789".ToCharArray());
        return [sheet, key, key.EndsWith("points", StringComparison.Ordinal) ? key[..^"points".Length] : key];
    }

    private static PointListSheet Named(IReadOnlyList<PointListSheet> sheets, string name, Report report) =>
        sheets.FirstOrDefault(sheet => sheet.Name.Trim().Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))
        ?? (sheets.Where(sheet => Cell.Key(sheet.Name) == Cell.Key(name)).ToList() is [var only] ? only
            : throw report.Fatal($"There is no sheet {Cell.Quote(name)}. Name one of {Names(sheets)}, as in "
                + report.Spell(nameof(PointListOptions.Sheets), Cell.Key(sheets.Count > 0 ? sheets[0].Name : ""))));

    private static string Keys(IEnumerable<PointListSheet> sheets) => string.Join(',', sheets.Select(sheet => Cell.Key(sheet.Name)));

    private static string Names(IEnumerable<PointListSheet> sheets) => string.Join(", ", sheets.Select(sheet => Cell.Quote(sheet.Name)));
}
