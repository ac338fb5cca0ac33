namespace Dnp3Outstation;

/// <summary>Stands in for System.Threading.Lock, which .NET 8 lacks. A lock statement on it takes the same monitor.</summary>
internal sealed class Lock
{
    public void Enter() => Monitor.Enter(this);

    public void Exit() => Monitor.Exit(this);

    public Scope EnterScope()
    {
        Enter();
        return new(this);
    }

    public readonly ref struct Scope(Lock held)
    {
        public void Dispose() => held.Exit();
    }
}
