using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Options;

/// <summary>
/// An implementation table: the requests that an outstation accepts. Any other request gets the matching IIN2 bit, and no part of it is
/// executed.
/// </summary>
public sealed class RequestTable
{
    private const int EveryVariation = 256;

    private static RequestTable? _everything;

    private readonly Dictionary<int, OctetSet> _qualifiers = [];
    private readonly OctetSet _functions;
    private RequestTable?[]? _widened;

    /// <summary>Makes the table of a device, which can have any part of what the library implements.</summary>
    /// <param name="rules">
    /// The objects, with their functions and qualifiers. Those of <see cref="Standard"/>, and qualifiers 03, 04, 18 and 27, are possible.
    /// </param>
    /// <param name="functionsWithoutObjects">Which of the restarts, delay measurement and record current time are accepted.</param>
    /// <exception cref="ArgumentException">A row asks for something that the library does not implement.</exception>
    public RequestTable(IEnumerable<RequestRule> rules, IEnumerable<FunctionCode> functionsWithoutObjects)
        : this(
            [.. rules],
            [.. functionsWithoutObjects],
            _everything ??= new([.. StandardRequests.Rules(extended: true)], StandardRequests.Bare, null))
    {
    }

    /// <summary>Without a limit, the rows can have any function and any qualifier.</summary>
    internal RequestTable(RequestRule[] rules, FunctionCode[] bareFunctions, RequestTable? limit)
    {
        Rules = rules;
        FunctionsWithoutObjects = bareFunctions;
        foreach (var function in bareFunctions)
        {
            _functions = limit is null || StandardRequests.Bare.Contains(function)
                ? _functions.With((byte)function)
                : throw new ArgumentException($"{function} needs objects.");
        }

        foreach (var rule in rules)
        {
            foreach (var function in rule.Functions)
            {
                foreach (var qualifier in rule.Qualifiers)
                {
                    if (limit is not null && !limit.Implements(function, rule, qualifier))
                    {
                        throw new ArgumentException(
                            $"{function} of g{rule.Group}v{rule.Variation} with qualifier {(int)qualifier:X2} is not implemented.");
                    }

                    var key = Key(function, rule.Group, rule.Variation ?? EveryVariation);
                    _qualifiers[key] = _qualifiers.GetValueOrDefault(key).With((byte)qualifier);
                    _functions = _functions.With((byte)function);
                }
            }
        }
    }

    /// <summary>Everything that the library implements, with the qualifiers that the standard's subsets use.</summary>
    public static RequestTable Standard { get; } = new([.. StandardRequests.Rules(extended: false)], StandardRequests.Bare, null);

    /// <summary>The rows, as given.</summary>
    public IReadOnlyList<RequestRule> Rules { get; }

    /// <summary>The accepted functions that have no objects.</summary>
    public IReadOnlyList<FunctionCode> FunctionsWithoutObjects { get; }

    /// <summary>Everything that the library implements, with the rarely used qualifiers too.</summary>
    public static RequestTable Extended() => new(StandardRequests.Rules(extended: true), StandardRequests.Bare);

    /// <summary>This table with the rows that the options add.</summary>
    internal RequestTable WidenedBy(OutstationOptions options)
    {
        var combination = OptionalRequests.CombinationOf(options);
        if (combination == 0)
        {
            return this;
        }

        _widened ??= new RequestTable?[OptionalRequests.Combinations];
        return _widened[combination] ??= Widen(options);
    }

    internal bool Accepts(FunctionCode function) => _functions.Contains((byte)function);

    /// <summary>The error indication for a header, if any.</summary>
    internal Indications Check(FunctionCode function, int group, int variation, Qualifier qualifier)
    {
        var isListed = _qualifiers.TryGetValue(Key(function, group, variation), out var allowed);
        if (allowed.Contains((byte)qualifier))
        {
            return Indications.None;
        }

        isListed |= _qualifiers.TryGetValue(Key(function, group, EveryVariation), out allowed);
        return allowed.Contains((byte)qualifier) ? Indications.None : isListed ? Indications.ParameterError : Indications.ObjectUnknown;
    }

    private static int Key(FunctionCode function, int group, int variation) => ((int)function << 20) | (group << 10) | variation;

    private RequestTable Widen(OutstationOptions options) =>
        new([.. Rules.Concat(OptionalRequests.Rules(options)).OrderBy(rule => rule.Group)], [.. FunctionsWithoutObjects], null);

    private bool Implements(FunctionCode function, RequestRule rule, Qualifier qualifier) =>
        rule is { Group: >= 0 and <= 255, Variation: null or (>= 0 and <= 255) } && (rule.Variation is { } number
            ? Check(function, rule.Group, number, qualifier) == Indications.None
            : Variations.Of(rule.Group).Select(variation => (int)variation.Number).Append(0)
                .All(each => Check(function, rule.Group, each, qualifier) == Indications.None || (rule.Group, each) == (0, 0)));
}
