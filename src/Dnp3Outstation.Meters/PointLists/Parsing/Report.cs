namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>Gathers a list's faults, so that all are told at once, and notes of what was left out or assumed.</summary>
internal sealed class Report(string name, PointListOptions options)
{
    private readonly List<PointListProblem> _problems = [];
    private readonly List<PointListProblem> _notes = [];

    public PointListOptions Options => options;

    public int ProblemCount => _problems.Count;

    public void Fail(int row, string column, string message) => _problems.Add(new(row, column, message));

    public void Note(int row, string column, string message) => _notes.Add(new(row, column, message));

    /// <summary>A fault after which there is no use in reading on.</summary>
    public PointListException Fatal(string message, int row = 0)
    {
        Fail(row, "", message);
        return Exception();
    }

    public void ThrowIfFailed()
    {
        if (_problems.Count > 0)
        {
            throw Exception();
        }
    }

    public PointList Finish(IReadOnlyList<ListedPoint> points)
    {
        ThrowIfFailed();
        return new(name, points, _notes.Count == 0 ? [] : [.. PointListException.Describe(name, _notes)]);
    }

    private PointListException Exception() => new(name, [.. _problems.OrderBy(problem => problem.Row)]);
}
