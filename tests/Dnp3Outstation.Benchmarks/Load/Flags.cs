using System.Globalization;

namespace Dnp3Outstation.Benchmarks.Load;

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

    public int Number(string name, int otherwise, int least = 1) => Find(name) is not { } text ? otherwise
        : int.TryParse(text, CultureInfo.InvariantCulture, out var number) && number >= least && number <= ushort.MaxValue ? number
        : throw new ArgumentException($"{name} is {text}; it must be from {least} to {ushort.MaxValue}.");
}
