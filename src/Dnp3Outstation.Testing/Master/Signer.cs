using System.Security.Cryptography;
using Dnp3Outstation.Authentication;
using Dnp3Outstation.Authentication.Wire;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Testing;

/// <summary>
/// One set of session keys at the master's end, and what is signed with them.
/// <para>
/// It can sign in aggressive mode only once it has replied to a challenge. Each challenge sets the sequence number, and each such request
/// raises it.
/// </para>
/// </summary>
internal sealed class Signer(TestMasterUser user, long madeAt)
{
    private readonly byte[] _control = RandomNumberGenerator.GetBytes(user.UpdateKey.Size);
    private readonly byte[] _monitor = RandomNumberGenerator.GetBytes(user.UpdateKey.Size);
    private byte[]? _challenge;
    private MacAlgorithm _algorithm;
    private uint _sequence;

    public long MadeAt => madeAt;

    public int Uses { get; private set; }

    /// <summary>The object that carries these keys, in answer to a key status.</summary>
    public byte[] KeyChange(SecurityObject status)
    {
        var echo = status.EncodeBody()[..^status.Octets(SecurityField.Mac).Length];
        var wrapped = KeyWrap.Wrap(user.UpdateKey, [(byte)_control.Length, 0, .. _control, .. _monitor, .. echo]);
        return Signature(SecurityVariation.SessionKeyChange, status.Number(SecurityField.Sequence))
            .With(SecurityField.WrappedKeys, wrapped).Encode();
    }

    /// <summary>Whether a key status proves that the outstation has these keys.</summary>
    public bool IsProvedBy(SecurityObject status, byte[] keyChange) => status.Number(SecurityField.KeyStatus) == (int)KeyStatus.Ok
        && Macs.Match(AlgorithmOf(status).Sign(_monitor, keyChange, []), status.Octets(SecurityField.Mac));

    /// <summary>The fragment that answers a challenge to a request.</summary>
    public byte[] Reply(SecurityObject challenge, byte[] challengeFragment, byte[] request)
    {
        _algorithm = AlgorithmOf(challenge);
        _challenge = challengeFragment;
        _sequence = (uint)challenge.Number(SecurityField.Sequence);
        Uses++;
        var reply = Signature(SecurityVariation.Reply, _sequence).With(SecurityField.Mac, _algorithm.Sign(_control, _challenge, request));
        return [request[0], (byte)FunctionCode.AuthenticationRequest, .. reply.Encode()];
    }

    /// <summary>The request in aggressive mode if that is wanted and possible, or else as it is.</summary>
    public byte[] Prepare(byte[] request)
    {
        if (!user.AggressiveMode || _challenge is null
            || (FunctionCode)request[1] is FunctionCode.Read or > FunctionCode.ActivateConfiguration)
        {
            return request;
        }

        _sequence++;
        Uses++;
        var signed = AggressiveRequest.ToSign(request, Signature(SecurityVariation.AggressiveRequest, _sequence), _algorithm);
        return [.. signed, .. _algorithm.Sign(_control, _challenge, signed)];
    }

    private static MacAlgorithm AlgorithmOf(SecurityObject item) =>
        (MacAlgorithm)item.Number(SecurityField.MacAlgorithm) is var algorithm && Enum.IsDefined(algorithm)
            ? algorithm
            : throw new NotAuthenticatedException($"The outstation uses MAC algorithm {(int)algorithm}, which this master does not have.");

    private SecurityObject Signature(SecurityVariation variation, long sequence) =>
        new SecurityObject(variation).With(SecurityField.Sequence, sequence).With(SecurityField.User, user.Number);
}
