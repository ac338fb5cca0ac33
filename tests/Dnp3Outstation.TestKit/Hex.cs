using Xunit;

namespace Dnp3Outstation.TestKit;

/// <summary>
/// Annotated hex: white space is ignored, "//" starts a note to the end of the line, and in an expectation "??" is any octet.
/// </summary>
public static class Hex
{
    public static byte[] Parse(string annotated) => AnnotatedHex.Parse(annotated);

    public static string Format(IEnumerable<byte> octets) => BitConverter.ToString([.. octets]).Replace('-', ' ');

    /// <summary>Asserts the exact octets. An empty expectation means that nothing was sent.</summary>
    public static void ShouldBe(this byte[] actual, string annotated)
    {
        var expected = AnnotatedHex.Digits(annotated).Chunk(2)
            .Select((pair, at) => pair[0] == '?' && at < actual.Length ? $"{actual[at]:X2}" : new string(pair));
        Assert.Equal(string.Join(' ', expected).ToUpperInvariant(), Format(actual));
    }

    public static void ShouldStartWith(this byte[] actual, string annotated) =>
        actual.Take(AnnotatedHex.Digits(annotated).Length / 2).ToArray().ShouldBe(annotated);
}
