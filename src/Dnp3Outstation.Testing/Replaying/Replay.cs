using Dnp3Outstation.Decoding;
using Dnp3Outstation.Objects;
using Microsoft.Extensions.Time.Testing;

namespace Dnp3Outstation.Testing;

public sealed partial class TestMaster
{
    /// <summary>
    /// Sends a recording's requests, controls included, with this master's link addresses, and compares the answers with those recorded.
    /// </summary>
    /// <exception cref="ArgumentException">The recording has no answer to compare.</exception>
    public Task<ReplayResult> ReplayAsync(
        Recording recording, ReplayOptions? options = null, CancellationToken cancellationToken = default) =>
        new Replay(this, options ?? new(), null).RunAsync(recording, cancellationToken);
}

/// <summary>
/// One run through a recording. Solicited and unsolicited answers are matched apart, each kind in its own order, so that one stray
/// unsolicited response does not put every later answer out of step.
/// </summary>
internal sealed class Replay(TestMaster master, ReplayOptions options, FakeTimeProvider? time)
{
    private readonly List<ReplayDifference> _differences = [];
    private readonly List<DecodedFragment> _arrived = [];
    private readonly AnswerComparer _comparer = new(options);

    // By the UNS bit: the sequence numbers of the last answer, as recorded and as it came.
    private readonly Dictionary<bool, (int Recorded, int Actual)> _sequences = [];
    private TimeSpan _wait = options.Wait ?? master.Options.Patience;
    private FoundFragment? _request;
    private DateTimeOffset? _recordedTime;

    public async Task<ReplayResult> RunAsync(Recording recording, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(recording);

        // A capture may begin between a request and its answer, which nothing in the replay can then bring about.
        var orphans = recording.Fragments.TakeWhile(found => found.Fragment.IsResponse || found.Fragment.Function == FunctionCode.Confirm)
            .Where(found => !found.Fragment.IsUnsolicited);
        List<FoundFragment> steps = [.. recording.Fragments.Except(orphans)];
        var answers = steps.Count(found => found.Fragment.IsResponse);
        if (answers == 0)
        {
            throw new ArgumentException(
                "The recording has only requests, or answers that come before any, so there is no answer to compare.", nameof(recording));
        }

        foreach (var (position, step) in steps.Select((step, position) => (position, step)))
        {
            PassTime(step.Place.Time);
            options.Before?.Invoke(step);
            if (step.Fragment.IsResponse)
            {
                await ExpectAsync(step, cancellationToken).ConfigureAwait(false);
                continue;
            }

            // Answers that are recorded right behind further requests crossed them on the line, and may be here already.
            var crossed = steps.Skip(position).SkipWhile(found => !found.Fragment.IsResponse)
                .TakeWhile(found => found.Fragment.IsResponse).ToList();
            await ReportUnexpectedAsync(step.Place, crossed, cancellationToken).ConfigureAwait(false);
            await SendAsync(step, cancellationToken).ConfigureAwait(false);
        }

        await ReportUnexpectedAsync(steps[^1].Place, [], cancellationToken).ConfigureAwait(false);
        return new(answers, _differences, recording.Faults);
    }

    private void PassTime(DateTimeOffset? recorded)
    {
        if (recorded - _recordedTime is { Ticks: > 0 } gap)
        {
            time?.Advance(gap);
        }

        _recordedTime = recorded is null || recorded < _recordedTime ? _recordedTime : recorded;
    }

    private Task SendAsync(FoundFragment step, CancellationToken cancellationToken)
    {
        var request = step.Fragment;
        var octets = request.Octets.ToArray();
        if (request.Function != FunctionCode.Confirm)
        {
            _request = step;
        }
        else if (_sequences.TryGetValue(request.IsUnsolicited, out var last) && last.Recorded == request.Sequence)
        {
            octets[0] = (byte)((octets[0] & 0xF0) | last.Actual);
        }

        return master.Link.SendAsync(octets, Recording.IsForAny(step) ? step.LastFrame.Destination : null, cancellationToken);
    }

    private async Task ExpectAsync(FoundFragment step, CancellationToken cancellationToken)
    {
        var expected = step.Fragment;
        var started = master.Options.Time.GetTimestamp();
        var isHearing = true;
        while (isHearing && !_arrived.Exists(IsSameKind))
        {
            isHearing = await ReceiveAsync(_wait - master.Options.Time.GetElapsedTime(started), cancellationToken).ConfigureAwait(false);
        }

        if (_arrived.Find(IsSameKind) is { } actual)
        {
            _arrived.Remove(actual);
            _sequences[expected.IsUnsolicited] = (expected.Sequence, actual.Sequence);
            Compare(step.Place, expected, actual);
            return;
        }

        Compare(step.Place, expected, null);

        // The replay has failed by now, and a silent outstation should not cost the whole wait for every answer.
        _wait = TimeSpan.FromTicks(Math.Min(_wait.Ticks, TimeSpan.TicksPerSecond / 4));

        bool IsSameKind(DecodedFragment fragment) => fragment.IsUnsolicited == expected.IsUnsolicited;
    }

    private async Task ReportUnexpectedAsync(Place place, List<FoundFragment> crossed, CancellationToken cancellationToken)
    {
        while (await ReceiveAsync(TimeSpan.Zero, cancellationToken).ConfigureAwait(false))
        {
            // Gathers what has been sent already.
        }

        foreach (var extra in _arrived.FindAll(fragment => !crossed.Exists(found => MayBe(found.Fragment, fragment))))
        {
            _arrived.Remove(extra);
            Compare(place, null, extra);
        }

        static bool MayBe(DecodedFragment recorded, DecodedFragment actual) =>
            recorded.IsUnsolicited == actual.IsUnsolicited && (actual.IsUnsolicited || recorded.Sequence == actual.Sequence);
    }

    private async Task<bool> ReceiveAsync(TimeSpan wait, CancellationToken cancellationToken)
    {
        var octets = await master.Link.ReceiveAsync(wait, cancellationToken).ConfigureAwait(false);
        if (DecodedFragment.Decode(octets) is { } fragment)
        {
            _arrived.Add(fragment);
        }

        return octets is not null;
    }

    private void Compare(Place place, DecodedFragment? expected, DecodedFragment? actual)
    {
        if (_comparer.Difference(expected, actual) is not { Count: > 0 } lines)
        {
            return;
        }

        var subject = (expected ?? actual)!.IsUnsolicited || _request is null ? "an unsolicited response"
            : $"the answer to {_request.Fragment.Function} ({_request.Place})";
        var verdict = expected is null ? "was not recorded" : actual is null ? "did not come" : "differs";
        _differences.Add(new(place, expected, actual, [$"At {place}, {subject} {verdict}:", .. lines]));
    }
}
