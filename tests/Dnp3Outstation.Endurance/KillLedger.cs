using static Dnp3Outstation.Endurance.KillVictim;

namespace Dnp3Outstation.Endurance;

/// <summary>What the victims have reported and the master has seen, held against the promise.</summary>
internal sealed class KillLedger
{
    // For each round that stored any event, the last that it stored.
    private readonly SortedList<long, long> _lastStored = [];
    private long _round;
    private long _durable;
    private long _confirmStored;
    private long _confirmStoredBefore;
    private long _confirmSent;
    private long _newest;
    private long? _previous;

    public long ReportedDurable { get; private set; }

    public long Delivered { get; private set; }

    public long DeliveredAgain { get; private set; }

    /// <summary>A victim has opened the store. Its place says which events the store took, since they are committed together.</summary>
    public void Opened(int round, long place)
    {
        TrialFailedException.Unless(place >= _durable, $"Event {_durable} was reported durable, but the store ends at {place}.");
        (_round, _previous, _confirmStoredBefore) = (round, null, _confirmStored);
        if (place > 0)
        {
            _lastStored[place / NumbersPerRound] = place;
        }
    }

    public void Durable(long number, long confirmed)
    {
        ReportedDurable += number - Math.Max(_durable, _round * NumbersPerRound);
        (_durable, _confirmStored) = (number, Math.Max(_confirmStored, confirmed));
    }

    /// <summary>Takes a fragment's events, which the master then confirms or leaves to be sent again.</summary>
    public void Received(List<long> events, bool confirms)
    {
        if (events.Count == 0)
        {
            return;
        }

        // A confirm that was sent may not have been stored, or even read, so a fragment can begin earlier than expected but never later.
        var first = events[0];
        TrialFailedException.Unless(first <= After(_confirmSent), $"Event {After(_confirmSent)} is lost: {first} came in its place.");
        TrialFailedException.Unless(first > _confirmStoredBefore, $"Event {first} came again, though its confirm was stored.");
        TrialFailedException.Unless(first > (_previous ?? 0), $"Event {first} came again within a run, though it was confirmed.");
        TrialFailedException.Unless(first == After(first - 1), $"Event {first} was stored without its place.");
        foreach (var (number, before) in events.Skip(1).Zip(events).Where(pair => pair.First != After(pair.Second)))
        {
            throw new TrialFailedException($"Event {number} follows {before}, where {After(before)} should.");
        }

        var fresh = events.Count(number => number > _newest);
        (Delivered, DeliveredAgain) = (Delivered + fresh, DeliveredAgain + events.Count - fresh);
        _newest = Math.Max(_newest, events[^1]);
        if (confirms)
        {
            (_previous, _confirmSent) = (events[^1], Math.Max(_confirmSent, events[^1]));
        }
    }

    public void CheckDrained() => TrialFailedException.Unless(
        _durable > 0 && After(_confirmSent) > _round * NumbersPerRound,
        _durable > 0 ? $"Event {After(_confirmSent)} was stored but never delivered." : "No event was ever reported durable.");

    /// <summary>The number of the event that must follow one.</summary>
    private long After(long number)
    {
        var round = number / NumbersPerRound;
        return round == _round || number < _lastStored.GetValueOrDefault(round)
            ? number + 1
            : (_lastStored.Keys.FirstOrDefault(later => later > round, _round) * NumbersPerRound) + 1;
    }
}
