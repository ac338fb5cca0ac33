using Dnp3Outstation.Application;

namespace Dnp3Outstation;

public sealed partial class Outstation
{
    /// <summary>What a master has written as the location (245), the code (246) or the name (247); null if none has.</summary>
    public string? GetWrittenAttribute(int variation)
    {
        using var scope = _runner.Peek();
        return AttributeWrites.Written(Station, variation);
    }
}
