using System.Globalization;

namespace Dnp3Outstation.Meters.Profiles.Pm172eh;

/// <summary>One set-up register, with the values that it takes by itself. <see cref="SetupRules"/> has the other rules.</summary>
internal sealed record SetupRegister(int Index, string Name, int Factory, int Least, int Most)
{
    /// <summary>Where set, the only values that it takes.</summary>
    public IReadOnlyList<int>? Choices { get; private init; }

    /// <summary>Whether a write succeeds and changes nothing.</summary>
    public bool IgnoresWrites { get; init; }

    public bool IsReadOnly => Least == Most;

    /// <summary>Whether 16-bit objects carry it without a sign, so that it can hold an extended point's number.</summary>
    public bool IsUnsigned => Least >= 0;

    public string Allowed => Choices is not null ? "one of " + string.Join(", ", Choices)
        : string.Create(CultureInfo.InvariantCulture, $"{Least}{(IsReadOnly ? "" : $" to {Most}")}");

    public static SetupRegister OneOf(int index, string name, int factory, params IReadOnlyList<int> choices) =>
        new(index, name, factory, choices.Min(), choices.Max()) { Choices = choices };

    public bool Takes(long value) => value >= Least && value <= Most && Choices?.Contains((int)value) != false;
}
