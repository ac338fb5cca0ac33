using System.Globalization;
using System.Text;
using Dnp3Outstation.Meters.Backends.Ime;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Profiles.Ime;

/// <summary>What the store keeps of a feed: its place in the log, and the ratio that the meter gave there.</summary>
internal sealed class FeedState(Outstation outstation, RecordFeed feed)
{
    private const string NoRatio = "none";

    private readonly string _placeKey = PlaceKeyOf(feed);
    private readonly string _ratioKey = $"ime.ratio.{feed.Key}";

    public string? PlaceText => Read(_placeKey);

    /// <summary>The ratio that the meter last gave, or null if it never gave one.</summary>
    public double? Ratio =>
        double.TryParse(Read(_ratioKey), CultureInfo.InvariantCulture, out var ratio) && ratio is >= 0.1 and <= 1e9 ? ratio : null;

    /// <summary>True for a place of release 0.1.0, which did not store whether the meter gave its ratios.</summary>
    public bool IsSilentOnRatio => feed != RecordFeed.Demands && PlaceText is not null && Read(_ratioKey) is null;

    public void Set(UpdateBatch batch, ImeLogPlace place, double? ratio)
    {
        var placeText = Encoding.UTF8.GetBytes(place.ToString());
        batch.SetState(_placeKey, placeText);

        // The demands start where the energies do: on a first run, and in a store of release 0.1.0, which has one place for both.
        var demandsKey = PlaceKeyOf(RecordFeed.Demands);
        if (feed == RecordFeed.Energies && Read(demandsKey) is null)
        {
            batch.SetState(demandsKey, placeText);
        }

        var ratioText = ratio?.ToString(CultureInfo.InvariantCulture) ?? NoRatio;
        if (ratioText != Read(_ratioKey))
        {
            batch.SetState(_ratioKey, Encoding.UTF8.GetBytes(ratioText));
        }
    }

    private static string PlaceKeyOf(RecordFeed feed) => $"ime.place.{feed.Key}";

    private string? Read(string key) => outstation.GetState(key) is { } stored ? Encoding.UTF8.GetString(stored) : null;
}
