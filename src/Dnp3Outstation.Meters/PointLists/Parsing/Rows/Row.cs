using System.Globalization;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>A row's cells by their meaning. A cell that is blank or cannot be read gives null; the latter is reported.</summary>
internal sealed class Row(Line line, Table table)
{
    private const int MostOthers = 1000;

    public int Number => line.Number;

    public Layout Layout => table.Layout;

    public Numbers Numbers => table.Numbers;

    public PointListOptions Options => table.Report.Options;

    public bool HasFailed { get; private set; }

    /// <summary>Whether it has only one cell, as a caption does.</summary>
    public bool IsSingle => line.Only is not null;

    public string Name => Layout.Name(line);

    public IEnumerable<string> Names => Layout.NamePlaces.Select(place => line[place]);

    /// <summary>What another row's message calls it.</summary>
    public string Title => table.Sheet.Length > 0 ? $"Row {Number} of sheet {Cell.Quote(table.Sheet)}" : $"Row {Number}";

    /// <summary>What a setting calls it.</summary>
    public string Selector => table.Sheet.Length > 0 ? $"{Cell.Key(table.Sheet)}/{Number}" : $"{Number}";

    public IEnumerable<string> SpareAddresses => Layout.SpareAddresses(line);

    /// <summary>The cell's text; empty also for a dash, "n/a" and the like.</summary>
    public string this[Column column] => Raw(column) is var text && Cell.IsNothing(text) ? "" : text;

    public string Raw(Column column) => Layout.Text(line, column);

    /// <summary>The file's own cell at a place.</summary>
    public string At(int place) => Cell.Narrow(line[place]);

    public bool Has(Column column) => this[column].Length > 0;

    /// <summary>Whether an option gives this cell.</summary>
    public bool IsSet(Column column) => line.Setting(column) is not null;

    /// <summary>The rows of the same unit that have this name or this address.</summary>
    public List<Row> Others(string text) =>
        [.. table.Find(text).Take(MostOthers).Select(other => new Row(other, table))
            .Where(other => other[Column.UnitId] == this[Column.UnitId])];

    public string Spell(string option, object value) => table.Report.Spell(option, value);

    /// <summary>The setting that gives another text to this row's cell, and to those of the rows that get the same message.</summary>
    public string Correction(Column column, string text) =>
        Spell($"{nameof(Options.Cells)}.{ColumnNames.Of(column)}@{Report.TheseRows}", text);

    /// <summary>Reports a fault that a setting for this row answers: for the same cell, unless another is named.</summary>
    public void Fail(Column column, string message, Column? remedy = null)
    {
        HasFailed = true;
        table.Report.FailRow(Number, Layout.Heading(column), message, remedy ?? column);
    }

    /// <summary>Reports the cell's text, followed by what is wrong with it.</summary>
    public void Refuse(Column column, string message, Column? remedy = null) =>
        Fail(column, $"{Cell.Quote(Raw(column))} {message}", remedy);

    /// <summary>Reports a fault whose message ends with the setting that answers it.</summary>
    public void Ask(Column column, string message)
    {
        HasFailed = true;
        table.Report.Fail(Number, Layout.Heading(column), message);
    }

    public void Doubt(Column column, string message) => table.Report.Doubt(Number, Layout.Heading(column), message);

    public void Note(Column column, string message) => table.Report.Note(Number, Layout.Heading(column), message);

    public T? Choice<T>(Column column, Vocabulary<T> words)
        where T : struct
    {
        var value = Has(column) ? words.Find(this[column]) : null;
        if (value is null && Has(column))
        {
            Refuse(column, $"is not understood. Write {words.Advice}.");
        }

        return value;
    }

    public double? Real(Column column) => Has(column) ? Real(column, this[column]) : null;

    /// <summary>Reads a number that is a part of the cell.</summary>
    public double? Real(Column column, string text)
    {
        var value = Numbers.Parse(text, out var ambiguous);
        if (ambiguous)
        {
            const string Option = nameof(Options.DecimalComma);
            Ask(column, $"{Cell.Quote(Raw(column))} could have a decimal mark or a mark between thousands. "
                + $"If the list has decimal points, give {Spell(Option, "false")} or, for decimal commas, {Spell(Option, "true")}");
        }
        else if (value is null)
        {
            Refuse(column, "is not a number. Write one such as 10 or 0.5.");
        }

        return value;
    }

    public int? Whole(Column column, int lowest, int highest) => Has(column) ? Whole(column, this[column], lowest, highest) : null;

    /// <summary>Reads a whole number, in decimal or with 0x, that is a part of the cell.</summary>
    public int? Whole(Column column, string text, int lowest, int highest)
    {
        var value = text is ['0', 'x' or 'X', .. var digits] ? Hex(digits) : Numbers.IsNumber(text) ? Real(column, text) : double.NaN;
        if (value is not { } number)
        {
            return null;
        }

        if (double.IsInteger(number) && number >= lowest && number <= highest)
        {
            return (int)number;
        }

        Refuse(column, $"is not allowed. Write a whole number from {lowest} to {highest}.");
        return null;
    }

    private static double Hex(string digits) =>
        uint.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var value) ? value : double.NaN;
}
