using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Options;

/// <summary>A range of indices in a class 0 response. Indices that have no point are skipped.</summary>
/// <param name="Group">A static group.</param>
/// <param name="Variation">Its variation, or 0 for each point's default.</param>
/// <param name="Start">The first index.</param>
/// <param name="Count">How many indices.</param>
public readonly record struct Class0Range(int Group, int Variation, PointIndex Start, int Count)
{
    internal bool Holds(int group, int index) => group == Group && (uint)(index - Start.Value) < Count;

    internal void Validate()
    {
        var isStatic = PointKind.OfGroup(Group)?.StaticGroup == Group;
        var exists = isStatic
            && (Variation == 0 || (Group == Variations.TimeGroup ? Variation == 4 : Variations.Find(Group, Variation) is not null));
        Setting.Require(exists, "A class 0 range's object", $"g{Group}v{Variation}", "a static object");
        Setting.InRange("A class 0 range's count", Count, 1, ushort.MaxValue + 1);
    }
}
