namespace Dnp3Outstation.Options;

/// <summary>Which qualifier a response's static objects get.</summary>
public enum ResponseQualifier
{
    /// <summary>00 where the indices fit one octet, else 01. A request by index gets 17 or 28.</summary>
    Smallest,

    /// <summary>01, or 28 for a request by index.</summary>
    Wide,

    /// <summary>The qualifier of the request. A request for all points (06) gets the smallest. A count means the indices from 0.</summary>
    Echo,

    /// <summary>The qualifier of the request. A request for all points (06) gets 01. A count means the indices from 0.</summary>
    EchoOrWide,
}
