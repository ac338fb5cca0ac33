using Dnp3Outstation.Authentication;
using Dnp3Outstation.Authentication.Wire;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Timing;
using static Dnp3Outstation.Authentication.SecurityStatistic;

namespace Dnp3Outstation.Application.Security;

/// <summary>
/// The authentication stage of one master. A critical request goes on to the router only with a right MAC from a user who has the right.
/// <para>
/// It is idle, or waiting with one held request. A critical request makes it challenge and wait. A reply, right or wrong, a right
/// aggressive mode request, an error from the master, the reply timeout, a restart, a change of points and the end of the request's
/// connection make it idle. While it waits, it drops everything else but confirms.
/// </para>
/// </summary>
internal sealed class Authenticator
{
    private const int RequestHeaderSize = 2, CriticalReason = 1;

    private static readonly TimeSpan ReadRetryWindow = TimeSpan.FromSeconds(30);

    private readonly MasterSession _session;
    private readonly SecurityResponder _responder;
    private readonly SessionKeys _keys;
    private readonly UpdateKeyChange _updateKeys;
    private Held? _held;
    private Deadline _reply;

    // The challenge sequence number (CSQ) as last used by either side, and the last challenge as it was on the wire.
    private uint _sequence;
    private byte[] _challenge = [];
    private Accepted? _lastAggressive;

    public Authenticator(MasterSession session, AuthenticationOptions options)
    {
        _session = session;
        Options = options;
        Statistics = new(session, options);
        _responder = new(session, Statistics);
        _keys = new(session, options, Statistics, _responder);
        _updateKeys = new(session, options, Statistics, _responder, _keys);
    }

    public AuthenticationOptions Options { get; }

    public SecurityStatistics Statistics { get; }

    public TimeSpan NextDeadline => _reply.At;

    public void Receive(ReadOnlySpan<byte> fragment, in Arrival arrival)
    {
        Tick(arrival.At);
        Statistics.Count(MessagesReceived);
        if (!RequestRouter.IsRequest(fragment))
        {
            Drop(arrival, "a fragment", "it is not a complete request");
            return;
        }

        var function = (FunctionCode)fragment[1];
        if (function is FunctionCode.AuthenticationRequest or FunctionCode.AuthenticationRequestNoAck)
        {
            TakeMessage(fragment, arrival);
        }
        else if (AggressiveRequest.IsOne(fragment))
        {
            TakeAggressive(fragment, arrival);
        }
        else if (Rights.IsCritical(Options, fragment))
        {
            Challenge(fragment, arrival);
        }
        else if (_held is null || function == FunctionCode.Confirm)
        {
            _session.Requests.Receive(fragment, arrival, arrival.At);
        }
        else
        {
            DropWhileWaiting(arrival, function);
        }
    }

    public void Tick(TimeSpan now)
    {
        if (_held is not { } held)
        {
            return;
        }

        if (held.Arrival.Path!.Link.DeliveredBy(now) is { } delivered)
        {
            _reply.Release(delivered);
        }

        if (!_reply.HasPassed(now))
        {
            return;
        }

        BecomeIdle();
        _session.Station.Loggers.General.ReplyTimedOut(_session.Station.Address, _session.LogName, held.Function);
        Statistics.Count(DiscardedMessages);
        var isPastLimit = Statistics.CountPastLimit(ReplyTimeouts);
        if (isPastLimit)
        {
            _keys.EndAll(KeyStatus.CommunicationFailed, "too many challenges went unanswered");
        }
    }

    /// <summary>A path has lost its connection, or has another station at its end.</summary>
    public void PathBroke(MasterPath path)
    {
        if (_held?.Arrival.Path == path)
        {
            BecomeIdle();
        }

        _lastAggressive = null;
        _keys.PathBroke(path);
    }

    public void Restart()
    {
        BecomeIdle();
        _keys.EndAll(KeyStatus.NotInitialized, "the outstation has restarted");
    }

    /// <summary>The held request's indices may mean other points now. The session keys stay.</summary>
    public void PointsChanged() => BecomeIdle();

    private void Challenge(ReadOnlySpan<byte> request, in Arrival arrival)
    {
        var function = (FunctionCode)request[1];
        Statistics.Count(CriticalMessagesReceived);
        if (_held is not null)
        {
            DropWhileWaiting(arrival, function);
            return;
        }

        if (arrival.Path is null || !arrival.IsWhole)
        {
            Drop(arrival, $"{function}", arrival.IsWhole ? "a critical broadcast must be signed in aggressive mode" : "it is too long");
            _responder.Refuse(new(request[0], arrival));
            return;
        }

        _sequence++;
        _challenge = _responder.Frame(
            new(request[0], arrival),
            new SecurityObject(SecurityVariation.Challenge).With(SecurityField.Sequence, _sequence)
                .With(SecurityField.MacAlgorithm, (int)Options.Mac).With(SecurityField.Reason, CriticalReason)
                .With(SecurityField.Random, Options.Random(SessionKeys.RandomSize)),
            arrival.At);
        _held = new(request.ToArray(), arrival);
        var sentBy = _session.Send(_challenge, arrival.Path, arrival.At);
        _reply.Start(sentBy, Options.ReplyTimeout);
    }

    private void TakeMessage(ReadOnlySpan<byte> fragment, in Arrival arrival)
    {
        var items = arrival.IsWhole ? SecurityObject.ParseAll(fragment[RequestHeaderSize..]) : null;
        var asker = new Asker(fragment[0], arrival);
        if (arrival.Path is not null && items is [{ Variation: SecurityVariation.Error } error])
        {
            BecomeIdle();
            Statistics.Count(ErrorsReceived);
            var code = (AuthenticationError)error.Number(SecurityField.Error);
            _session.Station.Loggers.General.ErrorReceived(_session.Station.Address, _session.LogName, error.UserNumber, code);
        }
        else if (arrival.Path is null || fragment[1] == (byte)FunctionCode.AuthenticationRequestNoAck)
        {
            Drop(arrival, "an authentication request", "it cannot be answered");
        }
        else if (fragment is [_, _, SecurityObject.Group, (byte)SecurityVariation.Reply, ..])
        {
            TakeReply(items is [var reply] ? reply : new(SecurityVariation.Reply), asker);
        }
        else if (_held is not null)
        {
            DropWhileWaiting(arrival, FunctionCode.AuthenticationRequest);
        }
        else if (!_keys.Take(items, fragment, asker) && !_updateKeys.Take(items, asker))
        {
            Drop(arrival, "an authentication request", "it is malformed, or of a kind that is not supported");
            _responder.Refuse(asker);
        }
    }

    private void TakeReply(SecurityObject reply, in Asker asker)
    {
        if (_held is not { } held || !held.Arrival.Path!.LeadsTo(asker.Arrival.Connection, asker.Arrival.Frame.Source))
        {
            Drop(asker.Arrival, $"a reply of user {reply.UserNumber}", "no challenge is pending");
            return;
        }

        BecomeIdle();
        var now = asker.Arrival.At;
        var isInTurn = reply.Number(SecurityField.Sequence) == _sequence
            && asker.Sequence == new ApplicationControl(held.Request[0]).Sequence;
        var fault = "its sequence number is not the challenge's";
        var user = isInTurn
            ? _keys.Verify(reply.UserNumber, _challenge, held.Request, reply.Octets(SecurityField.Mac), isAggressive: false, now, out fault)
            : null;
        if (user is null)
        {
            Fail(asker, reply, held.Function, fault);
        }
        else if (Authorize(user, held.Request, reply, asker) is { } signer)
        {
            _session.Requests.Receive(held.Request, held.Arrival with { User = signer }, now);
        }
    }

    private void TakeAggressive(ReadOnlySpan<byte> fragment, in Arrival arrival)
    {
        Statistics.Count(CriticalMessagesReceived);
        var function = (FunctionCode)fragment[1];
        var asker = new Asker(fragment[0], arrival) { IsAnswered = _held is null && function != FunctionCode.Confirm };
        var lead = AggressiveRequest.ParseLead(fragment) ?? new(SecurityVariation.AggressiveRequest);
        if (!Options.AggressiveMode)
        {
            Statistics.Count(UnexpectedMessages);
            _responder.Fail(asker, lead, AuthenticationError.AggressiveModeNotSupported, $"{function}", "aggressive mode is off");
            return;
        }

        if (!arrival.IsWhole || AggressiveRequest.Parse(fragment, Options.Mac) is not { } request)
        {
            Fail(asker, lead, function, $"it does not end with a MAC of {Options.Mac.Size()} octets");
            return;
        }

        if (_held is null && _lastAggressive is { } last && IsRetryOf(last, request, arrival))
        {
            _session.Requests.Receive(request.Request, arrival with { User = last.Signer }, arrival.At);
            return;
        }

        var fault = "its sequence number is not the next one, so it is a replay or an earlier request was lost";
        var user = lead.Number(SecurityField.Sequence) == _sequence + 1
            ? _keys.Verify(lead.UserNumber, _challenge, request.Signed, request.Mac, isAggressive: true, arrival.At, out fault)
            : null;
        if (user is null)
        {
            Fail(asker, lead, function, fault);
            return;
        }

        _sequence++;
        BecomeIdle();
        if (Authorize(user, request.Request, lead, asker with { IsAnswered = true }) is { } signer)
        {
            _lastAggressive = new(request, signer, arrival.At);
            _session.Requests.Receive(request.Request, arrival with { User = signer }, arrival.At);
        }
    }

    // Any other retry gets a stored answer. A read is served again, so a recording of it must not stay good for ever.
    private bool IsRetryOf(Accepted last, AggressiveRequest request, in Arrival arrival) =>
        last.Request.Signed.AsSpan().SequenceEqual(request.Signed) && Macs.Match(last.Request.Mac, request.Mac)
        && _session.Requests.IsRepeat(request.Request, arrival)
        && ((FunctionCode)request.Request[1] != FunctionCode.Read
            || (arrival.At - last.At < ReadRetryWindow && _keys.AreValid(last.Signer.Number, arrival.At)));

    private AuthenticatedUser? Authorize(UserOptions user, byte[] request, SecurityObject signature, in Asker asker)
    {
        Statistics.Count(SuccessfulAuthentications);
        var hasExpired = user.Expires <= _session.Station.Clock.MachineTime;
        var function = (FunctionCode)request[1];
        var signer = new AuthenticatedUser(user.Number, user.Name);
        if (!Rights.IsCritical(Options, request))
        {
            return signer;
        }

        if (!hasExpired && Rights.Allow(user, request))
        {
            // A control has a line of its own, with its result. Reads would only drown the rest.
            if (function is FunctionCode.Write or > FunctionCode.DirectOperateNoAck)
            {
                _session.Station.Loggers.Commands.SignedRequest(_session.LogName, signer, _session.Station.Address, function);
            }

            return signer;
        }

        Statistics.Count(AuthorizationFailures);
        var fault = hasExpired ? "the user's role has expired" : "the user does not have that right";
        _responder.Fail(asker, signature, AuthenticationError.NotAuthorized, $"{function}", fault);
        return null;
    }

    private void Fail(in Asker asker, SecurityObject signature, FunctionCode function, string fault)
    {
        _responder.Fail(asker, signature, AuthenticationError.AuthenticationFailed, $"{function}", fault);
        var hasFailedTooOften = Statistics.CountPastLimit(AuthenticationFailures);
        if (!hasFailedTooOften)
        {
            return;
        }

        _keys.EndAll(KeyStatus.AuthenticationFailed, "too many requests failed authentication");
        var connection = asker.Arrival.Connection;
        var hasRekeyedTooOften = Statistics.CountPastLimit(RekeysAfterFailures);
        if (hasRekeyedTooOften && connection is { IsPermanent: false, CarriesDatagrams: false })
        {
            _session.Paths.Drop(bound => bound == connection, asker.Arrival.At);
            connection.RetireIfUnused("too many requests failed authentication");
        }
    }

    private void DropWhileWaiting(in Arrival arrival, FunctionCode function) =>
        Drop(arrival, $"{function}", "a challenge is waiting for its reply");

    private void Drop(in Arrival arrival, string what, string reason)
    {
        Statistics.Count(UnexpectedMessages);
        Statistics.Count(DiscardedMessages);
        var station = _session.Station;
        station.Loggers.General.Discarded(station.Address, _session.LogName, what, arrival.Connection.ChannelName, reason);
    }

    private void BecomeIdle()
    {
        _held = null;
        _lastAggressive = null;
        _reply.Stop();
    }

    private sealed record Accepted(AggressiveRequest Request, AuthenticatedUser Signer, TimeSpan At);

    private sealed record Held(byte[] Request, Arrival Arrival)
    {
        public FunctionCode Function => (FunctionCode)Request[1];
    }
}
