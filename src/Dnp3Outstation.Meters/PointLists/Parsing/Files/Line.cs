namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>A row that is not blank, with its number in the file and what the options say in place of its cells.</summary>
internal sealed class Line(int number, string[] cells)
{
    private Dictionary<Column, string>? _set;

    public int Number => number;

    public string[] Cells { get; private set; } = cells;

    /// <summary>How many cells the file gave it.</summary>
    public int Width { get; } = cells.Length;

    /// <summary>The text of a row that has only one cell, as a title or a caption does.</summary>
    public string? Only { get; } = cells.Count(cell => cell.Length > 0) == 1 ? cells.First(cell => cell.Length > 0) : null;

    /// <summary>Whether an option gives one of its cells.</summary>
    public bool IsSet => _set is not null;

    public bool IsPicked { get; set; } = true;

    public string this[int place] => place >= 0 && place < Cells.Length ? Cells[place] : "";

    public string? Setting(Column column) => _set?.GetValueOrDefault(column);

    public void Set(Column column, string text) => (_set ??= [])[column] = text;

    public void Fill(int place, string text) =>
        Cells = [.. Enumerable.Range(0, Math.Max(Cells.Length, place + 1)).Select(n => n == place ? text : this[n])];
}
