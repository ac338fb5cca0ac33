using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Application;

/// <summary>The indications that the application has raised. A bit stays set while any of its owners wants it.</summary>
internal sealed class IndicationOwners
{
    public const Indications Settable =
        Indications.NeedTime | Indications.LocalControl | Indications.DeviceTrouble | Indications.ConfigurationCorrupt;

    private readonly List<(object? Owner, Indications Bits)> _raised = [];

    public Indications Current { get; private set; }

    public void Set(object? owner, Indications bits, bool on)
    {
        var at = _raised.FindIndex(entry => ReferenceEquals(entry.Owner, owner));
        if (at < 0)
        {
            _raised.Add((owner, on ? bits : Indications.None));
        }
        else
        {
            _raised[at] = (owner, on ? _raised[at].Bits | bits : _raised[at].Bits & ~bits);
        }

        Combine();
    }

    public void ClearForAll(Indications bits)
    {
        for (var at = 0; at < _raised.Count; at++)
        {
            _raised[at] = (_raised[at].Owner, _raised[at].Bits & ~bits);
        }

        Combine();
    }

    private void Combine()
    {
        _raised.RemoveAll(entry => entry.Bits == Indications.None);
        Current = _raised.Aggregate(Indications.None, (all, entry) => all | entry.Bits);
    }
}
