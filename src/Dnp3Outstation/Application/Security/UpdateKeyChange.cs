using System.Security.Cryptography;
using System.Text;
using Dnp3Outstation.Authentication;
using Dnp3Outstation.Authentication.Wire;
using static Dnp3Outstation.Authentication.AuthenticationError;
using static Dnp3Outstation.Authentication.Wire.SecurityField;

namespace Dnp3Outstation.Application.Security;

/// <summary>
/// An authority's changes to users, by the symmetric method.
/// <para>
/// A user status change (g120v10) deletes a user at once, or leaves a grant that waits for the user's new key. An update key change
/// request (v11) opens an exchange, in place of any other. The update key change (v13 and v15) closes it, right or wrong, and a right one
/// uses up the grant. Whatever changes is written to disk by a job, and is answered and takes effect only after that.
/// </para>
/// </summary>
internal sealed class UpdateKeyChange(
    MasterSession session, AuthenticationOptions options, SecurityStatistics statistics, SecurityResponder responder, SessionKeys keys)
{
    private const int SymmetricAes256 = 4, KeySize = 32, LongestName = 900;
    private const string StatusChange = "a user status change", KeyChange = "an update key change";

    private readonly Dictionary<string, Grant> _grants = [];
    private Exchange? _exchange;

    /// <summary>Takes a message of an authority. Returns false for any other.</summary>
    public bool Take(List<SecurityObject>? items, in Asker asker)
    {
        switch (items)
        {
            case [{ Variation: SecurityVariation.UserStatusChange or SecurityVariation.UpdateKeyRequest } item]
                when options.Authority is null || item.Number(Method) != SymmetricAes256:
                var reason = options.Authority is null ? "no authority is configured" : "only method 4 is supported";
                Fail(asker, item, KeyChangeMethodNotPermitted, KeyChange, reason);
                return true;
            case [{ Variation: SecurityVariation.UserStatusChange } change]:
                ChangeStatus(options.Authority!, change, asker);
                return true;
            case [{ Variation: SecurityVariation.UpdateKeyRequest } request]:
                Open(options.Authority!, request, asker);
                return true;
            case [{ Variation: SecurityVariation.UpdateKeyChange } change, { Variation: SecurityVariation.Confirmation } confirmation]:
                Close(change, confirmation.Octets(Mac), asker);
                return true;
            default:
                return false;
        }
    }

    private static string? NameIn(SecurityObject item) =>
        item.Octets(Name) is { Length: > 0 and <= LongestName } name && System.Text.Unicode.Utf8.IsValid(name)
            ? Encoding.UTF8.GetString(name)
            : null;

    private UserOptions? Find(string? name) =>
        name is null ? null : options.CurrentUsers.FirstOrDefault(user => user.NameForAuthority == name);

    private void ChangeStatus(KeyAuthority authority, SecurityObject change, Asker asker)
    {
        var operation = (UserOperation)change.Number(Operation);
        var role = (UserRole)change.Number(Role);
        var sequence = change.Number(Sequence);
        var name = NameIn(change);
        byte[] certified = [.. change.EncodeNumbers(Operation, Sequence, Role, Days, Name), .. change.Octets(Name)];
        var fault = !Macs.Match(Macs.SignWhole(authority.Key, certified), change.Octets(Certification)) ? "its certification is wrong"
            : sequence <= authority.Changes.Current.Sequence ? "its sequence number has been used"
            : !Enum.IsDefined(operation) || name is null ? "its operation or its name is not valid"
            : operation != UserOperation.Delete && !Enum.IsDefined(role) ? "its role is not known"
            : operation != UserOperation.Delete && change.Number(Days) == 0 ? "its validity is 0 days"
            : null;
        if (fault is not null)
        {
            Fail(asker, change, InvalidCertification, StatusChange, fault);
            return;
        }

        if (operation != UserOperation.Add && Find(name) is null && !_grants.ContainsKey(name!))
        {
            Fail(asker, change, UnknownUser, StatusChange, "there is no such user");
            return;
        }

        var expires = session.Station.Clock.MachineTime.AddDays(change.Number(Days));
        var grant = operation == UserOperation.Delete ? null : new Grant(role, expires);
        Save(asker, change, StatusChange, Apply, Saved);

        UserChanges? Apply(UserChanges before) => sequence <= before.Sequence ? null
            : (grant is null ? before.With(new(name!, 0, null, null)) : before) with { Sequence = sequence };

        SecurityObject? Saved()
        {
            _exchange = null;
            _grants.Remove(name!);
            if (grant is not null)
            {
                _grants.Add(name!, grant);
            }

            session.Station.Loggers.General.UserStatusChanged(session.Station.Address, session.LogName, PlainText.Quote(name!), operation);
            return null;
        }
    }

    private void Open(KeyAuthority authority, SecurityObject request, in Asker asker)
    {
        var name = NameIn(request);
        var number = Find(name)?.Number ?? (name is not null && _grants.ContainsKey(name) ? FreeNumber(authority) : 0);
        if (number == 0)
        {
            Fail(asker, request, UnknownUser, KeyChange, "there is no such user");
        }
        else if (request.Octets(SecurityField.Random).Length is < 4 or > 64)
        {
            Fail(asker, request, AuthenticationFailed, KeyChange, "it does not have 4 to 64 random octets");
        }
        else
        {
            var sequence = keys.NextSequence();
            var reply = new SecurityObject(SecurityVariation.UpdateKeyReply).With(Sequence, sequence).With(User, number)
                .With(SecurityField.Random, options.Random(authority.ChallengeSize));
            _exchange = new(authority, name!, request.Octets(SecurityField.Random), reply);
            responder.Answer(asker, reply, asker.Arrival.At);
        }
    }

    // Number 1 is the default user's, and the number of a configured user whom the authority has deleted stays that user's.
    private int FreeNumber(KeyAuthority authority) => Enumerable.Range(2, ushort.MaxValue - 1)
        .Except(options.Users.Select(user => user.Number)).Except(authority.Changes.Current.Users.Select(user => user.Number))
        .FirstOrDefault();

    private void Close(SecurityObject change, byte[] confirmation, Asker asker)
    {
        var exchange = _exchange;
        _exchange = null;
        var numbers = change.EncodeNumbers(Sequence, User);
        if (exchange is null || !numbers.AsSpan().SequenceEqual(exchange.Reply.EncodeNumbers(Sequence, User)))
        {
            Fail(asker, change, AuthenticationFailed, KeyChange, "it does not answer the last update key change reply");
            return;
        }

        var ours = exchange.Reply.Octets(SecurityField.Random);
        var name = Encoding.UTF8.GetBytes(exchange.Name);
        byte[] confirmed = [.. Encoding.UTF8.GetBytes(exchange.Authority.OutstationName), .. exchange.MastersRandom, .. ours, .. numbers];
        var key = Unwrap(exchange.Authority, change.Octets(WrappedKeys), name, ours);
        if (key is null || !Macs.Match(Macs.SignWhole(key, confirmed), confirmation))
        {
            var fault = key is null ? "the authority did not wrap it for this exchange" : "its MAC is wrong; check the outstation's name";
            Fail(asker, change, AuthenticationFailed, KeyChange, fault);
            return;
        }

        var grant = _grants.GetValueOrDefault(exchange.Name);
        Save(asker, change, KeyChange, Apply, Saved);

        // Another master that shares the file may have given the number away meanwhile.
        UserChanges? Apply(UserChanges before) => before.Users.Any(user => user.Number == change.UserNumber && user.Name != exchange.Name)
            ? null
            : before.With(new(
                exchange.Name, change.UserNumber, key, grant ?? before.Users.FirstOrDefault(user => user.Name == exchange.Name)?.Grant));

        SecurityObject? Saved()
        {
            _grants.Remove(exchange.Name);
            statistics.Count(SecurityStatistic.UpdateKeyChanges);
            var user = new AuthenticatedUser(change.UserNumber, exchange.Name);
            session.Station.Loggers.General.UpdateKeyChanged(session.Station.Address, session.LogName, user);
            return new SecurityObject(SecurityVariation.Confirmation)
                .With(Mac, Macs.SignWhole(key, [.. name, .. ours, .. exchange.MastersRandom, .. numbers]));
        }
    }

    private static SecretKey? Unwrap(KeyAuthority authority, byte[] wrapped, byte[] name, byte[] ours)
    {
        var plain = KeyWrap.Unwrap(authority.Key, wrapped) ?? [];
        var randomAt = name.Length + KeySize;
        var isRight = plain.Length >= randomAt + ours.Length
            && Macs.Match([.. name, .. ours], [.. plain.AsSpan(0, name.Length), .. plain.AsSpan(randomAt, ours.Length)]);
        var key = isRight ? new SecretKey(plain.AsSpan(name.Length, KeySize)) : null;
        CryptographicOperations.ZeroMemory(plain);
        return key;
    }

    private void Save(Asker asker, SecurityObject message, string what, Func<UserChanges, UserChanges?> apply, Func<SecurityObject?> saved)
    {
        session.Station.Jobs.Add(new SaveJob(options.Authority!.Changes, apply, Finish), asker.Arrival.At);

        void Finish(bool isSaved, TimeSpan now)
        {
            var waiting = asker with { IsAnswered = asker.Arrival.Path!.Connection == asker.Arrival.Connection };
            if (isSaved)
            {
                responder.Answer(waiting, saved(), now);
            }
            else
            {
                Fail(waiting, message, AuthenticationFailed, what, "it could not be saved");
            }
        }
    }

    private void Fail(in Asker asker, SecurityObject faulty, AuthenticationError error, string what, string reason)
    {
        statistics.Count(SecurityStatistic.FailedUpdateKeyChanges);
        responder.Fail(asker, faulty, error, what, reason);
    }

    private sealed record Exchange(KeyAuthority Authority, string Name, byte[] MastersRandom, SecurityObject Reply);

    private sealed class SaveJob(ChangedKeysFile file, Func<UserChanges, UserChanges?> apply, Action<bool, TimeSpan> finish) : Job
    {
        private bool _isSaved;

        public override string Name => "saving changed keys";

        public override JobLane Lane => JobLane.Keys;

        public override ValueTask RunAsync(Action<Action<TimeSpan>> underLock, CancellationToken cancellationToken)
        {
            _isSaved = file.Commit(apply);
            return default;
        }

        public override void Finish(JobOutcome outcome, TimeSpan now) => finish(outcome == JobOutcome.Done && _isSaved, now);
    }
}
