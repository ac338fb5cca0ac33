using System.Net;

namespace Dnp3Outstation.Channels;

/// <summary>Who may use a channel. Null stands for no allow-list, and for no TLS.</summary>
internal sealed record AdmissionRules(AllowList? Allow, TlsSecurity? Tls)
{
    public static AdmissionRules Of(AllowList? allow, TlsOptions? tls) => new(allow, tls is null ? null : new(tls));

    public bool Allows(IPAddress address) => Allow?.Contains(address) != false;
}

/// <summary>A channel's present rules, and its open connections, which are judged again whenever the rules change.</summary>
internal sealed class Admission(AdmissionRules rules)
{
    private readonly List<Admitted> _admitted = [];
    private volatile AdmissionRules _rules = rules;

    public AdmissionRules Rules => _rules;

    /// <summary>Notes a connection that has passed some rules. Returns why it is refused, if they have changed meanwhile.</summary>
    public string? Enter(ChannelConnection connection, SecuredStream? secured, AdmissionRules passed)
    {
        var admitted = new Admitted(connection, secured?.Peer);
        AdmissionRules present;
        lock (_admitted)
        {
            _admitted.RemoveAll(other => other.Connection.HasEnded);
            _admitted.Add(admitted);
            present = _rules;
        }

        return admitted.CloseIfRefused(passed, present);
    }

    public void Leave(ChannelConnection connection)
    {
        lock (_admitted)
        {
            _admitted.RemoveAll(admitted => admitted.Connection == connection);
        }
    }

    /// <summary>Changes the rules, and closes the connections that the new ones refuse.</summary>
    /// <param name="change">Runs under a lock. If it throws, nothing has changed.</param>
    public void Change(Func<AdmissionRules, AdmissionRules> change)
    {
        AdmissionRules before, after;
        List<Admitted> open;
        lock (_admitted)
        {
            before = _rules;
            after = change(before);
            _rules = after;
            open = _admitted.FindAll(admitted => !admitted.Connection.HasEnded);
        }

        // A check for revocation can take seconds, so no lock is held.
        open.ForEach(admitted => admitted.CloseIfRefused(before, after));
    }

    private readonly record struct Admitted(ChannelConnection Connection, TlsPeer? Peer)
    {
        public string? CloseIfRefused(AdmissionRules passed, AdmissionRules rules)
        {
            var refusal = !rules.Allows(Connection.RemoteEndPoint!.Address) ? AllowList.Refusal
                : rules.Tls != passed.Tls ? rules.Tls!.ObjectionTo(Peer!)
                : null;
            if (refusal is not null)
            {
                Connection.Close($"the channel's settings have changed, and {refusal}");
            }

            return refusal;
        }
    }
}
