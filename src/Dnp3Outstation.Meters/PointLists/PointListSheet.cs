namespace Dnp3Outstation.Meters.PointLists;

/// <summary>One sheet of a workbook.</summary>
/// <param name="Name">Its name, which may say its points' type or its registers' table.</param>
/// <param name="Rows">The cells of each row, blank rows included. They may be enumerated more than once.</param>
public sealed record PointListSheet(string Name, IEnumerable<IReadOnlyList<string>> Rows)
{
    /// <summary>A hidden sheet is read only if <see cref="PointListOptions.Sheets"/> names it.</summary>
    public bool IsHidden { get; init; }
}
