using System.Diagnostics.CodeAnalysis;

namespace Dnp3Outstation.Gateway.Configuration;

internal delegate bool Parser<T>(Scalar value, [MaybeNullWhen(false)] out T result);

/// <summary>A kind of value, as messages, the schema and the reference describe it.</summary>
/// <param name="Noun">Its name in the reference; empty for a choice of words.</param>
/// <param name="Expected">Completes "it must be".</param>
internal abstract record Kind(string Noun, string Expected)
{
    /// <summary>The JSON type of a value that is not written as a string, if there is one.</summary>
    public string? JsonType { get; init; }

    /// <summary>The regular expression that its strings match, if it has strings beside <see cref="Words"/>.</summary>
    public string? Pattern { get; init; }

    /// <summary>The words that it takes.</summary>
    public IReadOnlyList<string> Words { get; init; } = [];
}

/// <summary>How text becomes a value, and a default becomes text.</summary>
internal sealed record Kind<T>(string Noun, string Expected, Parser<T> TryParse, Func<T, string> Show) : Kind(Noun, Expected);
