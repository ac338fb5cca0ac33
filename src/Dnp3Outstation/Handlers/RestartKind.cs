namespace Dnp3Outstation.Handlers;

/// <summary>Which restart a master asked for.</summary>
public enum RestartKind
{
    /// <summary>The whole device.</summary>
    Cold,

    /// <summary>The protocol only.</summary>
    Warm,
}
