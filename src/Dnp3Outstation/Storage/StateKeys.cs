using System.Globalization;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Storage;

/// <summary>The names of stored values. They are part of the stored format: never change one.</summary>
internal static class StateKeys
{
    /// <summary>Begins every name that the outstation makes itself.</summary>
    public const string Protocol = "dnp3/";

    public const string Directory = Protocol + "directory";

    /// <summary>Is there if the store has taken the place of one that was lost.</summary>
    public const string Loss = Protocol + "loss";

    /// <summary>Begins the name of a point's value. The point's number in the directory and a part follow.</summary>
    public const string Points = Protocol + "point/";

    /// <summary>Parts of a point's data.</summary>
    public const string Frozen = "frozen", Deadband = "deadband", Interval = "interval";

    private const string ApplicationPrefix = "app/";

    /// <summary>The name of a value of the application's, or the part for one that belongs to a point.</summary>
    public static string Application(string key) => ApplicationPrefix + key;

    /// <summary>The part that holds the class which a master has assigned.</summary>
    public static string Class(string master, int eventGroup) => Invariant($"class/{eventGroup}/{master}");

    public static string OfPoint(int id, string part) => Invariant($"{Points}{id}/{part}");

    /// <summary>The point's number and the part in a name; null if the value is not a point's.</summary>
    public static (int Id, string Part)? Split(string key) =>
        key.Split('/', 4) is ["dnp3", "point", var number, var part] && int.TryParse(number, CultureInfo.InvariantCulture, out var id)
            ? (id, part)
            : null;

    public static bool IsApplications(string part) => part.StartsWith(ApplicationPrefix, StringComparison.Ordinal);

    public static string EventVariation(string master, PointKind kind) => Invariant($"{Protocol}variation/{kind.EventGroup}/{master}");

    public static string Overflow(string master) => $"{Protocol}overflow/{master}";

    private static string Invariant(FormattableString text) => text.ToString(CultureInfo.InvariantCulture);
}
