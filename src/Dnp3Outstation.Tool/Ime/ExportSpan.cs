using Dnp3Outstation.Meters.Backends.Ime;

namespace Dnp3Outstation.Tool.Ime;

/// <summary>Which records an export wants: those stamped from one date and before another, that follow a place in the log.</summary>
internal sealed record ExportSpan(DateTime? From, DateTime? Before, ImeLogPlace? After)
{
    /// <summary>Reads a place as <see cref="ToOptions"/> writes it, in one word.</summary>
    public static ImeLogPlace? ParsePlace(string text) => ImeLogPlace.TryParse(text.Trim().Replace('_', ' '), out var place) ? place : null;

    /// <summary>Whether any stamp between two others, in either order, is within the dates.</summary>
    public bool Overlaps(DateTime one, DateTime other) => !(one < From && other < From) && !(one >= Before && other >= Before);

    public string ToOptions(ImeLog log) => $"--log {LogExport.NameOf(log)}"
        + (From is null ? "" : $" --from {From:s}")
        + (Before is null ? "" : $" --before {Before:s}")
        + (After is null ? "" : $" --after {After.ToString().Replace(' ', '_')}");
}
