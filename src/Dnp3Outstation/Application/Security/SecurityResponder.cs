using System.Buffers.Binary;
using Dnp3Outstation.Authentication;
using Dnp3Outstation.Authentication.Wire;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Application.Security;

/// <summary>A fragment that authentication answers itself.</summary>
/// <param name="Control">Its first octet.</param>
/// <param name="Arrival">How it came.</param>
internal readonly record struct Asker(byte Control, Arrival Arrival)
{
    /// <summary>False where a refusal is silent.</summary>
    public bool IsAnswered { get; init; } = true;

    public int Sequence => new ApplicationControl(Control).Sequence;
}

/// <summary>
/// Sends authentication's own responses, which leave the conversation as it is.
/// <para>It is muted, and sends no errors, from the error that passes their limit until session keys are set.</para>
/// </summary>
internal sealed class SecurityResponder(MasterSession session, SecurityStatistics statistics)
{
    private bool _isMuted;

    /// <summary>An authentication response, with one object or none.</summary>
    public byte[] Frame(in Asker asker, SecurityObject? item, TimeSpan now) =>
        Frame(asker, FunctionCode.AuthenticationResponse, Indications.None, item?.Encode() ?? [], now);

    public void Answer(in Asker asker, SecurityObject? item, TimeSpan now) => Send(asker, Frame(asker, item, now), now);

    /// <summary>Answers a request that cannot be understood.</summary>
    public void Refuse(in Asker asker) =>
        Send(asker, Frame(asker, FunctionCode.Response, Indications.ParameterError, [], asker.Arrival.At), asker.Arrival.At);

    /// <summary>Logs a failure, and sends its error with the sequence number and the user of the faulty object.</summary>
    public void Fail(in Asker asker, SecurityObject faulty, AuthenticationError error, string what, string reason)
    {
        var station = session.Station;
        var user = faulty.Octets(SecurityField.Name) is { Length: > 0 } name
            ? $"user {PlainText.Quote(System.Text.Encoding.UTF8.GetString(name, 0, Math.Min(name.Length, 100)))}"
            : new AuthenticatedUser(faulty.UserNumber, NameOf(faulty.UserNumber)).ToString();
        station.Loggers.General.Refused(station.Address, session.LogName, user, what, error, reason);
        if (_isMuted || !asker.IsAnswered || asker.Arrival.Path is null)
        {
            return;
        }

        var now = station.Clock.Elapsed;
        var item = new SecurityObject(SecurityVariation.Error).With(SecurityField.Sequence, faulty.Number(SecurityField.Sequence))
            .With(SecurityField.User, faulty.UserNumber).With(SecurityField.Error, (int)error)
            .With(SecurityField.Time, station.Clock.At(now).Milliseconds);
        Answer(asker, item, now);
        _isMuted = statistics.CountPastLimit(SecurityStatistic.ErrorsSent);
    }

    public void AllowErrors()
    {
        _isMuted = false;
        statistics.MoveLimit(SecurityStatistic.ErrorsSent);
    }

    private string? NameOf(int user) => session.Options.Authentication?.CurrentUsers.FirstOrDefault(each => each.Number == user)?.Name;

    private byte[] Frame(in Asker asker, FunctionCode function, Indications errors, byte[] objects, TimeSpan now)
    {
        byte[] fragment = [new ApplicationControl(asker.Sequence).Value, (byte)function, 0, 0, .. objects];
        BinaryPrimitives.WriteUInt16LittleEndian(fragment.AsSpan(2), (ushort)(errors | session.IndicationsAt(now)));
        return fragment;
    }

    private void Send(in Asker asker, byte[] fragment, TimeSpan now)
    {
        if (asker is { IsAnswered: true, Arrival.Path: { } path })
        {
            session.Send(fragment, path, now);
        }
    }
}
