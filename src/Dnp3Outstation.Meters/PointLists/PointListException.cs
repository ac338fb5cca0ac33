namespace Dnp3Outstation.Meters.PointLists;

/// <summary>One thing that is wrong with a point list.</summary>
/// <param name="Row">The row as a spreadsheet numbers it, from 1; 0 if the fault is the whole file's.</param>
/// <param name="Column">The column's heading, or empty.</param>
/// <param name="Message">What is wrong, and the remedy.</param>
public sealed record PointListProblem(int Row, string Column, string Message)
{
    /// <summary>The row's sheet, where several were read; otherwise empty.</summary>
    public string Sheet { get; init; } = "";
}

/// <summary>
/// A point list or register map cannot be used. The message has a line for each kind of fault, with the rows that have it.
/// </summary>
public sealed class PointListException : Exception
{
    internal PointListException(string list, string message, Exception? cause = null)
        : this(list, [new PointListProblem(0, "", message)], cause)
    {
    }

    internal PointListException(string list, IReadOnlyList<PointListProblem> problems, Exception? cause = null)
        : this([.. problems.GroupBy(problem => problem.Message).Select(same => Describe(list, same))], problems, cause)
    {
    }

    internal PointListException(string[] lines, IReadOnlyList<PointListProblem> problems, Exception? cause = null)
        : base(string.Join(Environment.NewLine, lines), cause) => Problems = problems;

    /// <summary>Everything that is wrong, in the order of the rows.</summary>
    public IReadOnlyList<PointListProblem> Problems { get; }

    /// <summary>What <see cref="PointList.Notes"/> would have said, as far as the list was read.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    /// <summary>How each column was read; empty if no headings were found.</summary>
    public IReadOnlyList<PointListColumn> Columns { get; internal init; } = [];

    private static string Describe(string list, IGrouping<string, PointListProblem> same) =>
        PlainText.Escape($"{list}{Parsing.Report.Rows(same.Select(problem => problem.Row))}: {same.Key}");
}
