namespace Dnp3Outstation.Objects;

/// <summary>Why a fragment's objects cannot be read to their end.</summary>
public enum ObjectFault
{
    /// <summary>They can.</summary>
    None,

    /// <summary>The fragment ends inside a header or an object.</summary>
    Truncated,

    /// <summary>The group or variation is not known, and so neither is its size.</summary>
    UnknownObject,

    /// <summary>The qualifier is not known.</summary>
    UnknownQualifier,

    /// <summary>A range ends before it starts.</summary>
    BadRange,
}
