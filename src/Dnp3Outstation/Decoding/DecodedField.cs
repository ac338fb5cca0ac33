namespace Dnp3Outstation.Decoding;

/// <summary>A named field of an object that is more than a value, such as a challenge.</summary>
/// <param name="Name">Such as "user" or "key status".</param>
/// <param name="Number">Its number on the wire, or null for text and octets.</param>
/// <param name="Text">Its value for people to read.</param>
public sealed record DecodedField(string Name, long? Number, string Text)
{
    /// <summary>Such as "user 1".</summary>
    public override string ToString() => $"{Name} {Text}";

    internal static DecodedField Plain(string name, long number) => new(name, number, $"{number}");

    /// <summary>A member of an enumeration, such as "not-found".</summary>
    internal static DecodedField Named<T>(string name, T value, long number)
        where T : struct, Enum => new(name, number, Words($"{value}").Replace(' ', '-'));

    internal static string Words(string name) =>
        string.Concat(name.Select((letter, n) => n > 0 && char.IsUpper(letter) ? $" {letter}" : $"{letter}")).ToLowerInvariant();
}
