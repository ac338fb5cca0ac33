using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;

namespace Dnp3Outstation.Meters.Profiles;

internal static class RequestRows
{
    /// <summary>The rows of an implementation table that differ only in their variation.</summary>
    public static IEnumerable<RequestRule> Of(int group, int[] variations, FunctionCode[] functions, Qualifier[] qualifiers) =>
        variations.Select(variation => new RequestRule(group, variation, functions, qualifiers));
}
