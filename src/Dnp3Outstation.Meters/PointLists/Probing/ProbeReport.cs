namespace Dnp3Outstation.Meters.PointLists.Probing;

/// <summary>A probe's verdict on a row.</summary>
public enum ProbeVerdict
{
    /// <summary>It was read, and nothing in the map says what to expect of it.</summary>
    Unjudged,

    /// <summary>A meter could show this value in this unit. That does not prove it right.</summary>
    Plausible,

    /// <summary>No meter is likely to show it.</summary>
    Implausible,

    /// <summary>The registers hold one of the map's invalid values.</summary>
    NoReading,

    /// <summary>The unit refused the read.</summary>
    Refused,

    /// <summary>The unit did not answer.</summary>
    NoAnswer,
}

/// <summary>One row of a register map, as the meter gave it.</summary>
public sealed record ProbedRow
{
    /// <summary>The row as a spreadsheet numbers it.</summary>
    public required int Row { get; init; }

    /// <summary>The point's name.</summary>
    public required string Name { get; init; }

    /// <summary>The Modbus unit that was asked.</summary>
    public required int UnitId { get; init; }

    /// <summary>The Modbus function that read it, 1 to 4.</summary>
    public required int Function { get; init; }

    /// <summary>Its first address, as on the wire.</summary>
    public required int Address { get; init; }

    /// <summary>How the registers are decoded, such as <c>float32 ABCD</c>.</summary>
    public required string DataType { get; init; }

    /// <summary>The value's unit; may be empty.</summary>
    public required string Unit { get; init; }

    /// <summary>The registers in the order of their addresses; empty if they could not be read.</summary>
    public IReadOnlyList<ushort> Registers { get; init; } = [];

    /// <summary>The value in <see cref="Unit"/>; null for text, and where there is none.</summary>
    public double? Value { get; init; }

    /// <summary>The value of a row of text.</summary>
    public string? Text { get; init; }

    /// <summary>The probe's verdict.</summary>
    public ProbeVerdict Verdict { get; init; }

    /// <summary>What is wrong with it; otherwise empty.</summary>
    public string Remark { get; init; } = "";

    /// <summary>Whether it is implausible, or could not be read.</summary>
    public bool IsSuspect => Verdict is ProbeVerdict.Implausible or ProbeVerdict.Refused or ProbeVerdict.NoAnswer;
}

/// <summary>Another interpretation of the map, under which every row is plausible.</summary>
/// <param name="Description">What differs, such as "every address 1 lower".</param>
/// <param name="Settings">The options that read it so.</param>
public sealed record ProbeAlternative(string Description, string Settings);

/// <summary>What a probe has found.</summary>
/// <param name="Rows">The rows that can be read, in the order of the map.</param>
/// <param name="Alternatives">The simplest other readings that fit; looked for only if this one does not.</param>
public sealed record ProbeReport(IReadOnlyList<ProbedRow> Rows, IReadOnlyList<ProbeAlternative> Alternatives);
