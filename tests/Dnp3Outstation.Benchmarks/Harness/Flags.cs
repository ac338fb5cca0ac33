using System.Globalization;

namespace Dnp3Outstation.Benchmarks.Harness;

/// <summary>A command line of <c>--name value</c> pairs.</summary>
internal sealed class Flags
{
    private readonly Dictionary<string, string> _values = [];

    public Flags(string[] args, params string[] known)
    {
        foreach (var pair in args.Chunk(2))
        {
            _values[pair[0]] = !known.Contains(pair[0])
                ? throw new ArgumentException($"{pair[0]} is not one of {string.Join(", ", known)}.")
                : pair is [_, var value] ? value
                : throw new ArgumentException($"{pair[0]} needs a value.");
        }
    }

    public string? Find(string name) => _values.GetValueOrDefault(name);

    public string Text(string name) => Find(name) ?? throw new ArgumentException($"{name} is needed.");

    public int Number(string name, int otherwise, int least = 1) => Find(name) is { } text ? Parse(name, text, least) : otherwise;

    public int[] Numbers(string name, params int[] otherwise) => Find(name) switch
    {
        null => otherwise,
        "none" => [],
        var list => [.. list.Split(',').Select(text => Parse(name, text, least: 1))],
    };

    public TimeSpan Seconds(string name, double otherwise) => Find(name) is not { } text ? TimeSpan.FromSeconds(otherwise)
        : double.TryParse(text, CultureInfo.InvariantCulture, out var seconds) && seconds is >= 0.01 and <= 86_400
            ? TimeSpan.FromSeconds(seconds)
            : throw new ArgumentException($"{name} is {text}; it must be from 0.01 to 86400 seconds.");

    private static int Parse(string name, string text, int least) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out var number) && number >= least && number <= ushort.MaxValue
            ? number
            : throw new ArgumentException($"{name} is {text}; it must be from {least} to {ushort.MaxValue}.");
}
