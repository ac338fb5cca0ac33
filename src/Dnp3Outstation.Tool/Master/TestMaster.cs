using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Tool.Master;

/// <summary>A master's application layer. It sends what it is asked to, once, and of its own accord only harmless confirms.</summary>
internal sealed class TestMaster : IAsyncDisposable
{
    private const int MostFragments = 10_000;

    // An outstation holds a read back while an unsolicited response awaits its confirm, commonly for up to this long.
    private static readonly TimeSpan UnsolicitedHold = TimeSpan.FromSeconds(10);

    private readonly MasterLink _link;
    private readonly Target _target;
    private readonly TextWriter? _trace;
    private Response? _lastUnsolicited;

    // An outstation may take a request that equals the last run's, sequence and all, for a repeat, and replay its old answer.
    private int _sequence = Random.Shared.Next(16);

    private TestMaster(MasterLink link, Target target, TextWriter? trace) => (_link, _target, _trace) = (link, target, trace);

    /// <summary>Whether events and unsolicited responses are confirmed, which removes them from the outstation.</summary>
    public bool ConfirmsEvents { get; set; }

    /// <summary>Told of each unsolicited response before it is confirmed, but not of its repeats.</summary>
    public Action<Response>? OnUnsolicited { get; set; }

    public static async Task<TestMaster> ConnectAsync(Target target, TextWriter? trace, CancellationToken stopping) =>
        new(new(await target.OpenAsync(stopping), target), target, trace);

    /// <summary>Sends a request, and waits for no answer.</summary>
    public Task TellAsync(FunctionCode function, byte[] objects, CancellationToken stopping) =>
        SendAsync([new ApplicationControl(++_sequence).Value, (byte)function, .. objects], stopping);

    /// <summary>
    /// Sends a request and returns the last fragment that came. That is not the final one if going on would have meant confirming events.
    /// </summary>
    /// <param name="function">The request's function.</param>
    /// <param name="objects">Its headers and objects.</param>
    /// <param name="take">Given each fragment before it is confirmed.</param>
    /// <param name="stopping">Ends the wait.</param>
    /// <exception cref="TimeoutException">No answer came.</exception>
    /// <exception cref="IOException">The connection has ended.</exception>
    public async Task<Response> AskAsync(FunctionCode function, byte[] objects, Action<Response>? take, CancellationToken stopping)
    {
        await TellAsync(function, objects, stopping);
        var sequence = _sequence;
        for (var n = 0; n < MostFragments; n++)
        {
            var response = await AwaitAsync((sequence + n) & 0x0F, isFirst: n == 0, stopping);
            take?.Invoke(response);

            // A confirm also clears the broadcast indication, so it is held back unless more is to come.
            var isHarmless = !response.MayHoldEvents && !(response.Control.IsLast && response.Indications.HasFlag(Indications.Broadcast));
            var isStuck = response.Control.WantsConfirm && !isHarmless && !ConfirmsEvents;
            if (!isStuck)
            {
                await ConfirmAsync(response, stopping);
            }

            if (isStuck || response.Control.IsLast)
            {
                // The next request's number must not be one that a late repeat of a fragment could carry.
                _sequence = sequence + n;
                return response;
            }
        }

        throw new IOException($"The response of {_target} has not ended after {MostFragments} fragments.");
    }

    /// <summary>Keeps the link alive, and takes unsolicited responses, for a while.</summary>
    public async Task ListenAsync(TimeSpan duration, CancellationToken stopping)
    {
        var started = _target.Time.GetTimestamp();
        while (await NextAsync(duration - _target.Time.GetElapsedTime(started), stopping) is not null)
        {
            // A solicited response that arrives now is a late one, and is dropped.
        }
    }

    public ValueTask DisposeAsync() => _link.DisposeAsync();

    private async Task<Response> AwaitAsync(int sequence, bool isFirst, CancellationToken stopping)
    {
        var started = _target.Time.GetTimestamp();
        while (await NextAsync(Limit() - _target.Time.GetElapsedTime(started), stopping) is { } response)
        {
            if (response.Fragment.Function == FunctionCode.Response && !response.Control.IsUnsolicited
                && (response.Control.Sequence, response.Control.IsFirst) == (sequence, isFirst))
            {
                return response;
            }
        }

        throw new TimeoutException($"{_target.NoAnswer()} " + (IsHeld()
            ? "It waits for an unsolicited response to be confirmed: try a longer --timeout, or poll --confirm."
            : _link.ExplainSilence()));

        bool IsHeld() => _lastUnsolicited is not null && !ConfirmsEvents;

        TimeSpan Limit() => _target.Patience + (IsHeld() ? UnsolicitedHold : TimeSpan.Zero);
    }

    private async Task<Response?> NextAsync(TimeSpan limit, CancellationToken stopping)
    {
        var started = _target.Time.GetTimestamp();
        for (var left = limit; await _link.ReceiveAsync(left, stopping) is { } octets; left = limit - _target.Time.GetElapsedTime(started))
        {
            if (Trace('<', octets) is not { Indications: not null } fragment)
            {
                continue;
            }

            var response = new Response(octets, fragment);
            if (fragment is { Function: FunctionCode.UnsolicitedResponse, Control.IsUnsolicited: true })
            {
                if (_lastUnsolicited is not { } last || last.Control != response.Control || !last.Objects.SequenceEqual(response.Objects))
                {
                    OnUnsolicited?.Invoke(response);
                }

                _lastUnsolicited = response;
                await (ConfirmsEvents ? ConfirmAsync(response, stopping) : Task.CompletedTask);
            }

            return response;
        }

        return null;
    }

    private Task ConfirmAsync(Response response, CancellationToken stopping) => response.Control is { WantsConfirm: true } control
        ? SendAsync(
            [new ApplicationControl(control.Sequence, unsolicited: control.IsUnsolicited).Value, (byte)FunctionCode.Confirm], stopping)
        : Task.CompletedTask;

    private Task SendAsync(byte[] fragment, CancellationToken stopping)
    {
        Trace('>', fragment);
        return _link.SendAsync(fragment, stopping);
    }

    private DecodedFragment? Trace(char direction, byte[] octets)
    {
        var fragment = DecodedFragment.Decode(octets);
        _trace?.WriteLine(string.Join(
            Environment.NewLine,
            (fragment is null ? [PlainText.Hex(octets)] : FragmentText.Lines(fragment))
                .Select(line => $"{direction} {PlainText.Escape(line)}")));
        return fragment;
    }
}
