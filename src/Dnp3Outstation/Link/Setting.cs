using System.Globalization;

namespace Dnp3Outstation.Link;

/// <summary>Checks on a caller's settings. Each message gives the setting's name, its value and what is allowed.</summary>
internal static class Setting
{
    private static readonly TimeSpan Longest = TimeSpan.FromDays(36500);

    public static void InRange(long value, long least, long most, string name) =>
        Require(value >= least && value <= most, name, value, $"from {least} to {most}");

    public static void Positive(TimeSpan? value, string name) =>
        Require(value is null || (value > TimeSpan.Zero && value <= Longest), name, value, "more than zero, and at most 100 years");

    public static void NotNegative(TimeSpan? value, string name) =>
        Require(value is null || (value >= TimeSpan.Zero && value <= Longest), name, value, "from zero to 100 years");

    public static void Defined<T>(T value, string name)
        where T : struct, Enum
    {
        if (!Enum.IsDefined(value))
        {
            throw Refuse(name, value, $"one of {string.Join(", ", Enum.GetNames<T>())}");
        }
    }

    public static void Require<T>(bool holds, string name, T value, string allowed)
    {
        if (!holds)
        {
            throw Refuse(name, value, allowed);
        }
    }

    public static ArgumentException Refuse(string name, object? value, string allowed) =>
        new(string.Create(CultureInfo.InvariantCulture, $"{name} is {value ?? "missing"}; it must be {allowed}."));
}
