using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Options;

/// <summary>A row of an implementation table: these functions take this object with these qualifiers.</summary>
/// <param name="Group">The object's group.</param>
/// <param name="Variation">Its variation; 0 is "any variation", and null stands for every variation of the group.</param>
/// <param name="Functions">The functions.</param>
/// <param name="Qualifiers">The qualifiers.</param>
public sealed record RequestRule(int Group, int? Variation, IReadOnlyList<FunctionCode> Functions, IReadOnlyList<Qualifier> Qualifiers)
{
    /// <summary>What the object holds, in words.</summary>
    public string Description => Variation is { } number ? Variations.Describe(Group, number) : Variations.GroupName(Group) ?? "";
}
