using System.Globalization;

namespace Dnp3Outstation.Meters.Quantities;

/// <summary>Refuses a bad setting with its name, its value and what is allowed.</summary>
internal static class Setting
{
    public static T InRange<T>(string name, T value, T lowest, T highest)
        where T : IComparable<T> =>
        value.CompareTo(lowest) >= 0 && value.CompareTo(highest) <= 0
            ? value
            : throw Refused(name, value, $"{Show(lowest)} to {Show(highest)}");

    public static T OneOf<T>(string name, T value, params T[] allowed) =>
        allowed.Contains(value) ? value : throw Refused(name, value, "one of " + string.Join(", ", allowed.Select(a => Show(a))));

    public static T Defined<T>(string name, T value)
        where T : struct, Enum => OneOf(name, value, Enum.GetValues<T>());

    /// <summary>The exception for any other rule; <paramref name="allowed"/> completes "it must be".</summary>
    public static ArgumentException Refused(string name, object? value, string allowed) =>
        new($"{name} is {Show(value)}; it must be {allowed}.");

    private static string Show(object? value) => value switch
    {
        null => "not set",
        string text => $"'{UserText.Escape(text)}'",
        TimeSpan span => Show(span.TotalSeconds) + " s",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };
}
