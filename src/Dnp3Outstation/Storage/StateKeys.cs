using System.Globalization;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Storage;

/// <summary>The names of stored values. They are part of the stored format: never change one.</summary>
internal static class StateKeys
{
    /// <summary>Begins every name that belongs to the protocol rather than to the application.</summary>
    public const string Protocol = "dnp3/";

    public static string Application(string key) => "app/" + key;

    public static string Frozen(PointKind kind, int index) => Invariant($"{Protocol}frozen/{kind.StaticGroup}/{index}");

    public static string Deadband(int index) => Invariant($"{Protocol}deadband/{index}");

    public static string Interval(int index) => Invariant($"{Protocol}interval/{index}");

    public static string Classes(string master, PointKind kind) => Invariant($"{Protocol}classes/{kind.EventGroup}/{master}");

    public static string EventVariation(string master, PointKind kind) => Invariant($"{Protocol}variation/{kind.EventGroup}/{master}");

    public static string Overflow(string master) => $"{Protocol}overflow/{master}";

    private static string Invariant(FormattableString text) => text.ToString(CultureInfo.InvariantCulture);
}
