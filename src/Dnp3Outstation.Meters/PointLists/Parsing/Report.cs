using System.Text.RegularExpressions;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>
/// Gathers what is to be said of a list. A fault stops it from loading. A doubt is a second way to read it, and is a fault only if the
/// options are strict. A note tells of something that was left out or assumed.
/// </summary>
internal sealed partial class Report(string name, PointListOptions options)
{
    /// <summary>In a setting, this stands for all the rows that have the same thing said of them.</summary>
    public const string TheseRows = "\uE000";

    /// <summary>The same for the row after each of them.</summary>
    public const string NextRows = "\uE001";

    private const int MostRunsShown = 12;

    private readonly List<Finding> _faults = [];
    private readonly List<Finding> _notes = [];

    public PointListOptions Options => options;

    public string Name { get; set; } = name;

    /// <summary>The sheet that is being read, where there are several.</summary>
    public string Sheet { get; set; } = "";

    public List<PointListColumn> Columns { get; } = [];

    public int ProblemCount => _faults.Count;

    /// <summary>A fault whose message ends with the setting that answers it, if there is one.</summary>
    public void Fail(int row, string column, string message) => _faults.Add(new(Sheet, row, column, message));

    /// <summary>A fault that is answered by leaving the row out, or by giving its cell in this column.</summary>
    public void FailRow(int row, string column, string message, Column? cell = null) =>
        _faults.Add(new(Sheet, row, column, message) { IsOfRow = true, Cell = cell });

    public void Doubt(int row, string column, string message) =>
        (options.Strict ? _faults : _notes).Add(new(Sheet, row, column, message));

    public void Note(int row, string column, string message) => _notes.Add(new(Sheet, row, column, message));

    public string Spell(string option, object value) => options.Spell(option, $"{value}");

    /// <summary>A fault after which there is no use in reading on.</summary>
    public PointListException Fatal(string message, int row = 0)
    {
        Fail(row, "", message);
        return Exception();
    }

    public void ThrowIfFailed()
    {
        if (_faults.Count > 0)
        {
            throw Exception();
        }
    }

    public PointList Finish(IReadOnlyList<ListedPoint> points)
    {
        ThrowIfFailed();
        return new(Name, points, [.. Kinds(_notes).Select(Describe)]) { Columns = Columns, Options = options };
    }

    /// <summary>Such as ", rows 4 7-9"; empty if there is none but 0.</summary>
    public static string Rows(IEnumerable<int> numbers)
    {
        var rows = numbers.Where(row => row > 0).ToHashSet();
        var runs = Runs(rows).ToList();
        return rows.Count == 0 ? "" : $", {(rows.Count == 1 ? "row" : "rows")} {string.Join(" ", runs.Take(MostRunsShown))}"
            + (runs.Count > MostRunsShown ? $" and more ({rows.Count} in all)" : "");
    }

    private static IEnumerable<string> Runs(IEnumerable<int> numbers)
    {
        int[] rows = [.. numbers.Where(row => row > 0).Distinct().Order()];
        var first = 0;
        for (var last = 0; last < rows.Length; last++)
        {
            if (last + 1 == rows.Length || rows[last + 1] != rows[last] + 1)
            {
                yield return first == last ? $"{rows[first]}" : $"{rows[first]}-{rows[last]}";
                first = last + 1;
            }
        }
    }

    // Findings are of one kind if they differ only in the cells and numbers that they quote, and one setting answers them all.
    private static IEnumerable<Finding[]> Kinds(IEnumerable<Finding> findings) => findings
        .GroupBy(finding => (finding.Sheet, finding.Column, Quoted().Replace(finding.Message, ""),
            finding.Row == 0 ? finding.Message : finding.Message.Split(TheseRows, 2).ElementAtOrDefault(1)))
        .Select(kind => kind.ToArray());

    private PointListException Exception()
    {
        var sheets = _faults.Select(fault => fault.Sheet).Distinct().ToList();
        var kinds = Kinds(_faults.OrderBy(fault => (sheets.IndexOf(fault.Sheet), fault.Row))).ToList();
        var problems = kinds.SelectMany(kind => kind)
            .OrderBy(fault => (sheets.IndexOf(fault.Sheet), fault.Row))
            .Select(fault => new PointListProblem(fault.Row, fault.Column, Wording([fault])) { Sheet = fault.Sheet });
        return new([.. kinds.Select(Describe)], [.. problems]) { Notes = [.. Kinds(_notes).Select(Describe)], Columns = Columns };
    }

    private string Describe(Finding[] kind)
    {
        var first = kind[0];
        var sheet = first.Sheet.Length > 0 ? $", sheet '{first.Sheet}'" : "";
        var rows = Rows(kind.Select(finding => finding.Row));
        var column = first.Column.Length > 0 ? $", column '{first.Column}'" : "";
        var example = Array.TrueForAll(kind, finding => finding.Message == first.Message) ? "" : $"As in row {first.Row}: ";
        return PlainText.Escape($"{Name}{sheet}{rows}{column}: {example}{Wording(kind)}");
    }

    private string Wording(Finding[] kind)
    {
        var first = kind[0];
        var sheet = first.Sheet.Length > 0 ? Cell.Key(first.Sheet) + "/" : "";
        string Selector(IEnumerable<Finding> findings, int below = 0) =>
            string.Join(',', Runs(findings.Select(finding => finding.Row + below)).Select(run => sheet + run));
        if (!first.IsOfRow)
        {
            return first.Message.Replace(TheseRows, Selector(kind), StringComparison.Ordinal)
                .Replace(NextRows, Selector(kind, below: 1), StringComparison.Ordinal);
        }

        // One text corrects only the cells that are wrong in the very same way.
        var alike = Selector(kind.Where(finding => finding.Message == first.Message));
        var correction = first.Cell is { } cell ? $"{Spell($"{nameof(options.Cells)}.{ColumnNames.Of(cell)}@{alike}", "TEXT")} or " : "";
        return $"{first.Message} With no edit to the file: {correction}{Spell(nameof(options.Skip), Selector(kind))}";
    }

    [GeneratedRegex("^'.*?' (?=[a-z])|(?<= )'[^']*'|(?<=[ @])[0-9]+(?=[ .,=])")]
    private static partial Regex Quoted();

    private sealed record Finding(string Sheet, int Row, string Column, string Message)
    {
        public bool IsOfRow { get; init; }

        public Column? Cell { get; init; }
    }
}
