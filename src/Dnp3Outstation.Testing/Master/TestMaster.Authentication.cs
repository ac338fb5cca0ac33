using Dnp3Outstation.Authentication;
using Dnp3Outstation.Authentication.Wire;
using Dnp3Outstation.Decoding;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Testing;

public sealed partial class TestMaster
{
    // The master has no user, a user without session keys, or a user with keys (_signer). AuthenticateAsync names the user and sets keys.
    // Any authentication error but "not authorized" drops them. Keys that are missing, old or used up are renewed before the next request.

    private const int MostKeyUses = 1000;

    private static readonly TimeSpan KeyInterval = TimeSpan.FromMinutes(15);

    private TestMasterUser? _user;
    private Signer? _signer;

    /// <summary>
    /// Sets session keys for a user of Secure Authentication v5. From then on the master answers challenges as that user. It renews the
    /// keys after 15 minutes, 1000 uses or an authentication error.
    /// </summary>
    /// <exception cref="NotAuthenticatedException">The outstation did not take the keys; the message says why.</exception>
    /// <exception cref="ArgumentException">The user's number is out of range.</exception>
    public async Task AuthenticateAsync(TestMasterUser user, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(user);
        Setting.InRange(nameof(user.Number), user.Number, 1, ushort.MaxValue);
        _user = user;
        _signer = null;
        var question = new SecurityObject(SecurityVariation.KeyStatusRequest).With(SecurityField.User, user.Number).Encode();
        var status = await AskKeyStatusAsync(NextRequest(FunctionCode.AuthenticationRequest, question), cancellationToken)
            .ConfigureAwait(false);
        var advice = $"Check that it has user {user.Number}, with this update key.";
        if (status.Number(SecurityField.WrapAlgorithm) != KeyWrap.AlgorithmFor(user.UpdateKey))
        {
            throw new NotAuthenticatedException(
                $"User {user.Number} is unknown to {Link}, or its update key there is not {user.UpdateKey.Size} octets long. {advice}");
        }

        var signer = new Signer(user, Time.GetTimestamp());
        var change = NextRequest(FunctionCode.AuthenticationRequest, signer.KeyChange(status));
        try
        {
            status = await AskKeyStatusAsync(change, cancellationToken).ConfigureAwait(false);
        }
        catch (Exception refusal) when (refusal is NotAuthenticatedException or NoAnswerException)
        {
            // After a few errors an outstation refuses in silence.
            var error = (refusal as NotAuthenticatedException)?.Error ?? AuthenticationError.None;
            throw new NotAuthenticatedException($"The session keys were not accepted by {Link}. {advice}", error);
        }

        _signer = signer.IsProvedBy(status, change)
            ? signer
            : throw new NotAuthenticatedException($"The key status from {Link} does not prove that it has the session keys. {advice}");
    }

    private static SecurityObject? SecurityObjectIn(DecodedFragment fragment) =>
        fragment.Function == FunctionCode.AuthenticationResponse && SecurityObject.ParseAll(fragment.ObjectOctets.Span) is [var item]
            ? item
            : null;

    private async Task<SecurityObject> AskKeyStatusAsync(byte[] request, CancellationToken cancellationToken)
    {
        await Link.SendAsync(request, null, cancellationToken).ConfigureAwait(false);
        var answer = await AwaitAnswerAsync(request, cancellationToken).ConfigureAwait(false);
        return SecurityObjectIn(answer) is { Variation: SecurityVariation.KeyStatus } status
            ? status
            : throw new NotAuthenticatedException($"There was no key status from {Link}. It may have Secure Authentication off.");
    }

    // A renewal between a select and its operate would part their sequence numbers.
    private Task RenewKeysAsync(FunctionCode function, CancellationToken cancellationToken) =>
        _user is not null && function is not (FunctionCode.Operate or FunctionCode.AuthenticationRequest)
        && (_signer is null || _signer.Uses >= MostKeyUses || Time.GetElapsedTime(_signer.MadeAt) >= KeyInterval)
            ? AuthenticateAsync(_user, cancellationToken)
            : Task.CompletedTask;

    /// <summary>The first fragment that answers a request, which may be a challenge. An authentication error is thrown.</summary>
    private async Task<DecodedFragment> AwaitAnswerAsync(byte[] request, CancellationToken cancellationToken)
    {
        var answer = await AwaitAsync(IsAnswer, cancellationToken).ConfigureAwait(false);
        if (SecurityObjectIn(answer) is not { Variation: SecurityVariation.Error } item)
        {
            return answer;
        }

        var error = (AuthenticationError)item.Number(SecurityField.Error);
        if (error != AuthenticationError.NotAuthorized)
        {
            _signer = null;
        }

        var reason = error switch
        {
            AuthenticationError.AuthenticationFailed => "authentication failed",
            AuthenticationError.NotAuthorized => $"user {item.UserNumber} does not have that right",
            AuthenticationError.AggressiveModeNotSupported => "it does not take aggressive mode",
            _ => $"{error}",
        };
        throw new NotAuthenticatedException($"The request was refused by {Link}: {reason} (error {(int)error}).", error);

        bool IsAnswer(DecodedFragment next) =>
            next is { Function: FunctionCode.Response or FunctionCode.AuthenticationResponse, IsUnsolicited: false, IsFirst: true }
            && next.Sequence == new ApplicationControl(request[0]).Sequence;
    }

    /// <summary>Replies to a fragment if it is a challenge, and returns whether it was one.</summary>
    private async Task<bool> ReplyAsync(DecodedFragment fragment, byte[] request, CancellationToken cancellationToken)
    {
        if (SecurityObjectIn(fragment) is not { Variation: SecurityVariation.Challenge } challenge)
        {
            return false;
        }

        var signer = _signer ?? throw new NotAuthenticatedException(
            $"The request was challenged by {Link}, which uses Secure Authentication, and the master has no session keys.");
        await Link.SendAsync(signer.Reply(challenge, fragment.Octets.ToArray(), request), null, cancellationToken).ConfigureAwait(false);
        return true;
    }

    // A request that gets no answer is still challenged, unless the outstation does not hold it critical.
    private async Task ReplyIfChallengedAsync(byte[] request, CancellationToken cancellationToken)
    {
        if (_signer is null || AggressiveRequest.IsOne(request))
        {
            return;
        }

        try
        {
            var answer = await AwaitAnswerAsync(request, cancellationToken).ConfigureAwait(false);
            await ReplyAsync(answer, request, cancellationToken).ConfigureAwait(false);
        }
        catch (NoAnswerException) when ((FunctionCode)request[1] != FunctionCode.DirectOperateNoAck)
        {
            // It was not critical.
        }
    }
}
