using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.PointLists;

/// <summary>One thing that is wrong with a point list.</summary>
/// <param name="Row">The row as a spreadsheet numbers it, from 1; 0 if the fault is the whole file's.</param>
/// <param name="Column">The column's heading, or empty.</param>
/// <param name="Message">What is wrong, and the remedy.</param>
public sealed record PointListProblem(int Row, string Column, string Message);

/// <summary>A point list or register map cannot be used. The message has a line for each fault, with all the rows that have it.</summary>
public sealed class PointListException : Exception
{
    internal PointListException(string list, string message, Exception? cause = null)
        : this(list, [new PointListProblem(0, "", message)], cause)
    {
    }

    internal PointListException(string list, IReadOnlyList<PointListProblem> problems, Exception? cause = null)
        : base(string.Join(Environment.NewLine, Describe(list, problems)), cause) => Problems = problems;

    /// <summary>Everything that is wrong, in the order of the rows.</summary>
    public IReadOnlyList<PointListProblem> Problems { get; }

    internal static IEnumerable<string> Describe(string list, IEnumerable<PointListProblem> problems) =>
        from problem in problems
        group problem.Row by problem with { Row = 0 } into same
        let column = same.Key.Column.Length > 0 ? $", column '{same.Key.Column}'" : ""
        select UserText.Escape($"{list}{Rows([.. same.Where(row => row > 0).Distinct()])}{column}: {same.Key.Message}");

    private static string Rows(int[] rows)
    {
        List<string> runs = [];
        for (int first = 0, last = 0; first < rows.Length; first = ++last)
        {
            while (last + 1 < rows.Length && rows[last + 1] == rows[last] + 1)
            {
                last++;
            }

            runs.Add(first == last ? $"{rows[first]}" : $"{rows[first]}-{rows[last]}");
        }

        return rows.Length == 0 ? "" : $", {(rows.Length == 1 ? "row" : "rows")} {string.Join(" ", runs)}";
    }
}
