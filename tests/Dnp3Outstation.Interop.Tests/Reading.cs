namespace Dnp3Outstation.Interop.Tests;

/// <summary>One object, as another implementation read it. What its variation lacks is null.</summary>
internal sealed record Reading(int Group, int Variation, int Index)
{
    public double? Value { get; init; }

    /// <summary>The flags without state bits, or a command's status.</summary>
    public int? Flags { get; init; }

    /// <summary>Milliseconds since 1970.</summary>
    public long? Time { get; init; }

    /// <summary>Only relative times can say that their clock had not been set.</summary>
    public bool IsUnsynchronized { get; init; }

    /// <summary>An octet string in hex, an attribute's text, or a relay block's code, count and times.</summary>
    public string? Text { get; init; }

    /// <summary>Takes a flags octet as it is on the wire.</summary>
    public Reading WithFlags(int octet) =>
        this with { Flags = octet & Group switch { 1 or 2 or 10 or 11 => 0x7F, 3 or 4 => 0x3F, _ => 0xFF } };
}
