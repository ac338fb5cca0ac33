using System.Globalization;

namespace Dnp3Outstation;

/// <summary>Checks on a caller's settings. Each message gives the setting's name, its value and what is allowed.</summary>
internal static class Setting
{
    /// <summary>The most that a channel may give to one of the system's timers.</summary>
    public static readonly TimeSpan LongestTimer = TimeSpan.FromDays(1);

    private static readonly TimeSpan Longest = TimeSpan.FromDays(36500);

    public static T InRange<T>(string name, T value, T least, T most)
        where T : IComparable<T> =>
        value.CompareTo(least) >= 0 && value.CompareTo(most) <= 0
            ? value
            : throw Refused(name, value, $"from {Show(least)} to {Show(most)}");

    public static T OneOf<T>(string name, T value, params T[] allowed) =>
        allowed.Contains(value) ? value : throw Refused(name, value, "one of " + string.Join(", ", allowed.Select(each => Show(each))));

    public static T Defined<T>(string name, T value)
        where T : struct, Enum =>
        Enum.IsDefined(value) ? value : throw Refused(name, value, "one of " + string.Join(", ", Enum.GetNames<T>()));

    public static void Positive(string name, TimeSpan? value) =>
        Require(value is null || (value > TimeSpan.Zero && value <= Longest), name, value, "more than zero, and at most 100 years");

    public static void NotNegative(string name, TimeSpan? value) =>
        Require(value is null || (value >= TimeSpan.Zero && value <= Longest), name, value, "from zero to 100 years");

    public static void Timer(string name, TimeSpan value) => InRange(name, value, TimeSpan.FromMilliseconds(1), LongestTimer);

    public static void Require<T>(bool holds, string name, T value, string allowed)
    {
        if (!holds)
        {
            throw Refused(name, value, allowed);
        }
    }

    /// <summary>The exception for any other rule. <paramref name="allowed"/> completes "it must be".</summary>
    public static ArgumentException Refused(string name, object? value, string allowed) =>
        new($"{name} is {Show(value)}; it must be {allowed}.");

    private static string Show(object? value) => value switch
    {
        null => "not set",
        "" => "empty",
        string text => $"'{PlainText.Escape(text)}'",
        TimeSpan span => Show(span.TotalSeconds) + " s",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };
}
