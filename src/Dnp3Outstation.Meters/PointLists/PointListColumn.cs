namespace Dnp3Outstation.Meters.PointLists;

/// <summary>How one column of a list was read.</summary>
/// <param name="Number">Its position, from 1; 0 for one that only the options or the sheet's name supply.</param>
/// <param name="Heading">Its heading, as the file has it.</param>
/// <param name="Meaning">What it was read as, in the words of <see cref="PointListOptions.Columns"/>; empty if it was not used.</param>
public sealed record PointListColumn(int Number, string Heading, string Meaning)
{
    /// <summary>Its sheet, where several were read; otherwise empty.</summary>
    public string Sheet { get; init; } = "";

    /// <summary>Whether an option gave the meaning. Otherwise the heading did.</summary>
    public bool IsSet { get; init; }

    /// <summary>One of its cells, and what that was taken to say, such as <c>'40101' is holding register 100</c>.</summary>
    public string Example { get; init; } = "";
}
