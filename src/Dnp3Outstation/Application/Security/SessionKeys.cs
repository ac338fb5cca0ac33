using System.Buffers.Binary;
using System.Security.Cryptography;
using Dnp3Outstation.Authentication;
using Dnp3Outstation.Authentication.Wire;

namespace Dnp3Outstation.Application.Security;

/// <summary>
/// The session keys of one master's users. Each user's keys have a <see cref="KeyStatus"/>, which starts as NotInitialized.
/// <code>
/// Event                                                                 Next
/// a key change under the update key, which echoes the last key status   Ok
/// age, use, a restart, or a new update key                              NotInitialized
/// the end of the connection that they were set on                       CommunicationFailed
/// too many unanswered challenges                                        CommunicationFailed
/// a bad key change, or too many bad MACs                                AuthenticationFailed
/// </code>
/// Keys that are Ok allow aggressive mode only once a challenge has been answered since they were set.
/// </summary>
internal sealed class SessionKeys(
    MasterSession session, AuthenticationOptions options, SecurityStatistics statistics, SecurityResponder responder)
{
    /// <summary>Random octets in a challenge and in a key status. Some masters take no more.</summary>
    public const int RandomSize = 16;

    private const int MostStatusRequests = 5;

    private readonly Dictionary<int, Keys> _byUser = [];
    private uint _sequence;

    // Loads libssl, whose absence ends the process. That must happen at the start, and not at a master's first key status request.
    static SessionKeys() => RandomNumberGenerator.GetBytes(1);

    /// <summary>Raises the key change sequence number (KSQ), which the users share, and returns it.</summary>
    public uint NextSequence()
    {
        _sequence++;
        return _sequence;
    }

    /// <summary>Takes a key status request or a session key change. Returns false for any other message.</summary>
    public bool Take(List<SecurityObject>? items, ReadOnlySpan<byte> fragment, in Asker asker)
    {
        switch (items)
        {
            case [{ Variation: SecurityVariation.KeyStatusRequest } request]:
                var keys = Find(request.UserNumber, asker.Arrival.At);
                CountStatusRequest(keys, asker.Arrival.At);
                SendStatus(request.UserNumber, keys, asker);
                return true;
            case [{ Variation: SecurityVariation.SessionKeyChange } change]:
                Change(change, fragment, asker);
                return true;
            default:
                return false;
        }
    }

    /// <summary>The user, if the MAC over a challenge and a request is that user's. Otherwise null, and the fault in words.</summary>
    public UserOptions? Verify(int user, byte[] challenge, byte[] request, byte[] mac, bool isAggressive, TimeSpan now, out string fault)
    {
        var keys = Find(user, now);
        fault = keys is null ? "there is no such user"
            : keys.Status != KeyStatus.Ok ? $"the user has no valid session keys ({keys.Status})"
            : isAggressive && !keys.AllowsAggressiveMode ? "no challenge has been answered since the session keys were set"
            : !Macs.Match(options.Mac.Sign(keys.Control, challenge, request), mac) ? "the MAC is wrong"
            : "";
        if (keys is null || fault.Length > 0)
        {
            return null;
        }

        keys.Uses++;
        foreach (var each in _byUser.Values)
        {
            each.AllowsAggressiveMode |= !isAggressive;
        }

        return keys.User;
    }

    public bool AreValid(int user, TimeSpan now) => Find(user, now)?.Status == KeyStatus.Ok;

    public void EndAll(KeyStatus status, string reason)
    {
        foreach (var keys in _byUser.Values)
        {
            End(keys, status, reason);
        }
    }

    public void PathBroke(MasterPath path)
    {
        foreach (var keys in _byUser.Values.Where(keys => keys.Path == path))
        {
            End(keys, KeyStatus.CommunicationFailed, "their connection has ended");
        }
    }

    private Keys? Find(int number, TimeSpan now)
    {
        if (options.CurrentUsers.FirstOrDefault(each => each.Number == number) is not { } user)
        {
            _byUser.Remove(number);
            return null;
        }

        if (!_byUser.TryGetValue(number, out var keys) || !keys.User.UpdateKey.IsSameAs(user.UpdateKey))
        {
            keys = new() { User = user };
            _byUser[number] = keys;
        }

        keys.User = user;
        if (keys.Status == KeyStatus.Ok && (now - keys.SetAt >= options.KeyLifetime || keys.Uses >= options.MaxKeyUses))
        {
            End(keys, KeyStatus.NotInitialized, "the master has not renewed them in time");
        }

        return keys;
    }

    private void CountStatusRequest(Keys? keys, TimeSpan now)
    {
        if (keys is null)
        {
            statistics.Count(SecurityStatistic.UnexpectedMessages);
            return;
        }

        if (keys.StatusRequests == 0 || now - keys.FirstStatusRequestAt >= (options.KeyLifetime ?? TimeSpan.FromMinutes(30)))
        {
            keys.FirstStatusRequestAt = now;
            keys.StatusRequests = 0;
        }

        keys.StatusRequests++;
        if (keys.StatusRequests == MostStatusRequests + 1)
        {
            session.Station.Loggers.General.ManyStatusRequests(session.Station.Address, session.LogName, keys.Name, MostStatusRequests);
        }
    }

    private void SendStatus(int user, Keys? keys, in Asker asker)
    {
        var mac = keys?.StatusMac ?? [];
        var sequence = NextSequence();
        var status = new SecurityObject(SecurityVariation.KeyStatus).With(SecurityField.Sequence, sequence)
            .With(SecurityField.User, user).With(SecurityField.WrapAlgorithm, keys is null ? 1 : KeyWrap.AlgorithmFor(keys.User.UpdateKey))
            .With(SecurityField.KeyStatus, (int)(keys?.Status ?? KeyStatus.AuthenticationFailed))
            .With(SecurityField.MacAlgorithm, mac.Length == 0 ? 0 : (int)options.Mac)
            .With(SecurityField.Random, options.Random(RandomSize));
        if (keys is null)
        {
            session.Station.Loggers.General.UnknownUser(session.Station.Address, session.LogName, user);
        }
        else
        {
            keys.LastStatus = status.EncodeBody();
        }

        responder.Answer(asker, status.With(SecurityField.Mac, mac), asker.Arrival.At);
    }

    private void Change(SecurityObject change, ReadOnlySpan<byte> fragment, in Asker asker)
    {
        var keys = Find(change.UserNumber, asker.Arrival.At);
        var plain = keys is null ? null : KeyWrap.Unwrap(keys.User.UpdateKey, change.Octets(SecurityField.WrappedKeys));
        var size = plain is null ? 0 : BinaryPrimitives.ReadUInt16LittleEndian(plain);
        var echoAt = 2 + (2 * size);

        // Some masters echo the status's MAC too, so whatever follows the echo is not compared.
        var fault = keys is null ? "there is no such user"
            : plain is null ? "it is not wrapped under the user's update key"
            : size is < 16 or > 32 ? "its keys are not of 16 to 32 octets"
            : keys.LastStatus is not { } status || plain.Length < echoAt + status.Length
                || !Macs.Match(status, plain.AsSpan(echoAt, status.Length))
                || BinaryPrimitives.ReadUInt32LittleEndian(status) != change.Number(SecurityField.Sequence)
                ? "it does not echo the last key status"
            : null;
        if (fault is null)
        {
            Set(keys!, plain.AsSpan(2, size), options.Mac.Sign(plain.AsSpan(2 + size, size), fragment, []), asker);
        }
        else
        {
            Refuse(keys, change, asker, fault);
        }

        CryptographicOperations.ZeroMemory(plain);
    }

    private void Set(Keys keys, ReadOnlySpan<byte> control, byte[] statusMac, in Asker asker)
    {
        CryptographicOperations.ZeroMemory(keys.Control);
        keys.Control = control.ToArray();
        keys.StatusMac = statusMac;
        keys.Status = KeyStatus.Ok;
        keys.Path = asker.Arrival.Path;
        keys.SetAt = asker.Arrival.At;
        keys.Uses = 0;
        keys.AllowsAggressiveMode = false;
        responder.AllowErrors();
        session.Requests.SequenceMovedOn();
        session.Station.Loggers.General.SessionKeysSet(session.Station.Address, session.LogName, keys.Name);
        SendStatus(keys.User.Number, keys, asker);
        statistics.Count(SecurityStatistic.SessionKeyChanges);
    }

    private void Refuse(Keys? keys, SecurityObject change, in Asker asker, string fault)
    {
        NextSequence();
        statistics.Count(SecurityStatistic.FailedSessionKeyChanges);
        responder.Fail(asker, change, AuthenticationError.AuthenticationFailed, "a session key change", fault);
        if (keys is not null)
        {
            End(keys, KeyStatus.AuthenticationFailed, "a session key change has failed");
        }
    }

    private void End(Keys keys, KeyStatus status, string reason)
    {
        if (keys.Status == KeyStatus.Ok)
        {
            session.Station.Loggers.General.SessionKeysEnded(session.Station.Address, session.LogName, keys.Name, reason);
        }

        CryptographicOperations.ZeroMemory(keys.Control);
        keys.Status = status;
        keys.Path = null;
        keys.LastStatus = null;
    }

    private sealed class Keys
    {
        public required UserOptions User { get; set; }

        public AuthenticatedUser Name => new(User.Number, User.Name);

        public KeyStatus Status { get; set; } = KeyStatus.NotInitialized;

        public byte[] Control { get; set; } = [];

        /// <summary>The monitor key's MAC over the key change, which is that key's only use. Empty until keys have been set.</summary>
        public byte[] StatusMac { get; set; } = [];

        /// <summary>The last key status without its MAC, which the next key change must echo.</summary>
        public byte[]? LastStatus { get; set; }

        public MasterPath? Path { get; set; }

        public TimeSpan SetAt { get; set; }

        public int Uses { get; set; }

        public bool AllowsAggressiveMode { get; set; }

        public long StatusRequests { get; set; }

        public TimeSpan FirstStatusRequestAt { get; set; }
    }
}
