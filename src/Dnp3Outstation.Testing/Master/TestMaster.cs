using Dnp3Outstation.Decoding;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Testing;

/// <summary>
/// A DNP3 master for tests and commissioning. It sends each request once. The only things that it sends automatically are confirms and link
/// replies. It works only while one of its calls is awaited, so make one call at a time. A call that gets no answer throws
/// <see cref="NoAnswerException"/>, and one whose connection ends throws <see cref="IOException"/>. After <see cref="AuthenticateAsync"/>
/// it also answers challenges, and a refusal throws <see cref="NotAuthenticatedException"/>.
/// </summary>
public sealed partial class TestMaster : IAsyncDisposable
{
    // A call sends its request, and waits for the first fragment with that sequence number. If that is a challenge, it replies and waits
    // again. It then confirms and gathers fragments up to the final one. Unsolicited responses are taken during any wait. Between calls it
    // keeps only the next sequence number, the unsolicited responses and the session keys.

    private const int MostFragments = 10_000;

    // An outstation holds a read back while an unsolicited response awaits its confirm, commonly for up to this long.
    private static readonly TimeSpan UnsolicitedHold = TimeSpan.FromSeconds(10);

    private readonly Queue<Response> _unsolicited = new();
    private DecodedFragment? _lastUnsolicited;
    private int _nextSequence;

    private TestMaster(MasterLine line, TestMasterOptions options)
    {
        Options = options;
        Link = new(line, options);
        _nextSequence = options.FirstSequence;
    }

    /// <summary>The settings that it was made with.</summary>
    public TestMasterOptions Options { get; }

    /// <summary>The link and transport layers, for raw fragments and frames.</summary>
    public MasterLink Link { get; }

    /// <summary>Whether events and unsolicited responses are confirmed, which removes them from the outstation. True by default.</summary>
    public bool ConfirmsEvents { get; set; } = true;

    /// <summary>
    /// Called for each unsolicited response before it is confirmed, but not for retries. While this is null, they are kept for
    /// <see cref="ListenAsync"/>.
    /// </summary>
    public Action<Response>? OnUnsolicited { get; set; }

    private TimeProvider Time => Options.Time;

    /// <summary>Sends any request with the next sequence number, and gathers the response.</summary>
    /// <param name="function">The request's function.</param>
    /// <param name="objects">Its headers and objects.</param>
    /// <param name="onFragment">Given each fragment before it is confirmed, so that none is lost if a later one fails.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    public Task<Response> RequestAsync(
        FunctionCode function,
        ReadOnlyMemory<byte> objects = default,
        Action<Response>? onFragment = null,
        CancellationToken cancellationToken = default) => AbortingControlsAsync(function, async () =>
    {
        var request = await TransmitAsync(function, objects, cancellationToken).ConfigureAwait(false);
        var first = await AwaitAnswerAsync(request, cancellationToken).ConfigureAwait(false);
        if (await ReplyAsync(first, request, cancellationToken).ConfigureAwait(false))
        {
            first = await AwaitAnswerAsync(request, cancellationToken).ConfigureAwait(false);
        }

        return await GatherAsync(first, onFragment, cancellationToken).ConfigureAwait(false);
    });

    /// <summary>Sends a request in hex, from its function code on, such as "01 3C 01 06". "//" starts a note.</summary>
    /// <exception cref="FormatException">The text is not hex.</exception>
    public Task<Response> RequestAsync(string functionAndObjects, CancellationToken cancellationToken = default) =>
        AnnotatedHex.Parse(functionAndObjects) is [var function, .. var objects]
            ? RequestAsync((FunctionCode)function, objects, null, cancellationToken)
            : throw new FormatException("The request is empty, but must start with a function code.");

    /// <summary>Sends a request that gets no answer, with the next sequence number.</summary>
    public Task SendAsync(FunctionCode function, ReadOnlyMemory<byte> objects = default, CancellationToken cancellationToken = default) =>
        AbortingControlsAsync(function, async () =>
        {
            var request = await TransmitAsync(function, objects, cancellationToken).ConfigureAwait(false);
            await ReplyIfChallengedAsync(request, cancellationToken).ConfigureAwait(false);
            await AwaitDeliveryAsync(cancellationToken).ConfigureAwait(false);
            return request;
        });

    /// <summary>
    /// Sends a whole fragment in hex, such as "C0 01 3C 01 06", and returns the next fragment that is not unsolicited, in the same
    /// form. That fragment is not confirmed.
    /// </summary>
    /// <exception cref="FormatException">The text is not hex.</exception>
    public Task<string> ExchangeAsync(string fragment, CancellationToken cancellationToken = default)
    {
        var octets = AnnotatedHex.Parse(fragment);
        return AbortingControlsAsync((FunctionCode)octets.ElementAtOrDefault(1), async () =>
        {
            await Link.SendAsync(octets, null, cancellationToken).ConfigureAwait(false);
            var answer = await AwaitAsync(next => !next.IsUnsolicited, cancellationToken).ConfigureAwait(false);
            _nextSequence = answer.Sequence + 1;
            return PlainText.Hex(answer.Octets.Span);
        });
    }

    /// <summary>Keeps the link alive for a while, and returns the unsolicited responses that have come since the last call.</summary>
    /// <param name="duration">How long, in the master's time. In memory, zero takes what has been sent already.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    public async Task<IReadOnlyList<Response>> ListenAsync(TimeSpan duration = default, CancellationToken cancellationToken = default)
    {
        var started = Time.GetTimestamp();
        while (await NextAsync(duration - Time.GetElapsedTime(started), cancellationToken).ConfigureAwait(false) is not null)
        {
            // A solicited response that arrives now is a late one, and is dropped.
        }

        Response[] responses = [.. _unsolicited];
        _unsolicited.Clear();
        return responses;
    }

    /// <summary>Closes the connection.</summary>
    public ValueTask DisposeAsync() => Link.Line.DisposeAsync();

    // Objects that are not understood count too, as they could be events.
    private static bool MayHoldEvents(DecodedFragment fragment) => fragment.Fault != ObjectFault.None
        || fragment.Headers.Any(header => header.Qualifier == Qualifier.FreeFormat || header.Objects.Any(item => item.IsEvent));

    private byte[] NextRequest(FunctionCode function, ReadOnlySpan<byte> objects)
    {
        var control = new ApplicationControl(_nextSequence);
        _nextSequence++;
        return [control.Value, (byte)function, .. objects];
    }

    /// <summary>Returns the fragment as it was sent.</summary>
    private async Task<byte[]> TransmitAsync(FunctionCode function, ReadOnlyMemory<byte> objects, CancellationToken cancellationToken)
    {
        await RenewKeysAsync(function, cancellationToken).ConfigureAwait(false);
        var request = NextRequest(function, objects.Span);
        var fragment = _signer?.Prepare(request) ?? request;
        await Link.SendAsync(fragment, null, cancellationToken).ConfigureAwait(false);
        return fragment;
    }

    private async Task<Response> GatherAsync(DecodedFragment first, Action<Response>? onFragment, CancellationToken cancellationToken)
    {
        List<DecodedFragment> fragments = [];
        while (fragments.Count < MostFragments)
        {
            var fragment = fragments.Count == 0 ? first : await AwaitAsync(IsNext, cancellationToken).ConfigureAwait(false);
            fragments.Add(fragment);
            onFragment?.Invoke(new(fragment));

            // The next request's number must not be one that a late repeat of a fragment could carry.
            _nextSequence = fragment.Sequence + 1;

            // A confirm also clears the broadcast indication, so it is held back unless more is to come.
            var endsBroadcast = fragment.IsFinal && fragment.Indications.GetValueOrDefault().HasFlag(Indications.Broadcast);
            var isWithheld = fragment.WantsConfirm && !ConfirmsEvents && (MayHoldEvents(fragment) || endsBroadcast);
            if (!isWithheld)
            {
                await ConfirmAsync(fragment, cancellationToken).ConfigureAwait(false);
            }

            if (isWithheld || fragment.IsFinal)
            {
                return new(fragments);
            }
        }

        throw new IOException($"The response of {Link} has not ended after {MostFragments} fragments.");

        bool IsNext(DecodedFragment next) => next is { Function: FunctionCode.Response, IsUnsolicited: false, IsFirst: false }
            && next.Sequence == ((first.Sequence + fragments.Count) & 0x0F);
    }

    private async Task<DecodedFragment> AwaitAsync(Func<DecodedFragment, bool> isWanted, CancellationToken cancellationToken)
    {
        var started = Time.GetTimestamp();
        while (await NextAsync(Limit() - Time.GetElapsedTime(started), cancellationToken).ConfigureAwait(false) is { } fragment)
        {
            if (isWanted(fragment))
            {
                return fragment;
            }
        }

        var heard = IsHeld() ? Silence.AwaitsConfirm : Link.Clues.Likeliest;
        throw new NoAnswerException($"{Link}", Options.Timeout, heard, Link.Clues.MisaddressedFrame);

        bool IsHeld() => _lastUnsolicited is not null && !ConfirmsEvents;

        TimeSpan Limit() => Options.Patience + (IsHeld() ? UnsolicitedHold : TimeSpan.Zero);
    }

    /// <summary>The next response of any kind. An unsolicited one has been dealt with.</summary>
    private async Task<DecodedFragment?> NextAsync(TimeSpan limit, CancellationToken cancellationToken)
    {
        var started = Time.GetTimestamp();
        while (await Link.ReceiveAsync(limit - Time.GetElapsedTime(started), cancellationToken).ConfigureAwait(false) is { } octets)
        {
            if (DecodedFragment.Decode(octets) is not { Indications: not null } fragment)
            {
                continue;
            }

            if (fragment is { Function: FunctionCode.UnsolicitedResponse, IsUnsolicited: true })
            {
                await TakeUnsolicitedAsync(fragment, cancellationToken).ConfigureAwait(false);
            }

            return fragment;
        }

        return null;
    }

    private Task TakeUnsolicitedAsync(DecodedFragment fragment, CancellationToken cancellationToken)
    {
        var isRepeat = _lastUnsolicited?.Control == fragment.Control
            && _lastUnsolicited.ObjectOctets.Span.SequenceEqual(fragment.ObjectOctets.Span);
        _lastUnsolicited = fragment;
        if (!isRepeat)
        {
            (OnUnsolicited ?? _unsolicited.Enqueue)(new(fragment));
        }

        return ConfirmsEvents ? ConfirmAsync(fragment, cancellationToken) : Task.CompletedTask;
    }

    private Task ConfirmAsync(DecodedFragment response, CancellationToken cancellationToken)
    {
        byte[] confirm = [new ApplicationControl(response.Sequence, unsolicited: response.IsUnsolicited).Value, (byte)FunctionCode.Confirm];
        return response.WantsConfirm ? Link.SendAsync(confirm, null, cancellationToken) : Task.CompletedTask;
    }
}
