using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Handlers;

/// <summary>The controls of one request.</summary>
public sealed class ControlRequest
{
    private readonly List<Command> _commands = [];

    internal ControlRequest(RequestSource source, FunctionCode function) => (Source, Function) = (source, function);

    /// <summary>Who sent it.</summary>
    public RequestSource Source { get; }

    /// <summary>Select, operate, one of the direct operates, or write.</summary>
    public FunctionCode Function { get; }

    /// <summary>The qualifier of its first header.</summary>
    public Qualifier Qualifier { get; internal set; }

    /// <summary>The controls that passed the outstation's own checks, in order.</summary>
    public IReadOnlyList<Command> Commands => _commands;

    /// <summary>
    /// Whether the request had further controls that the outstation refused. It matters where controls must succeed together.
    /// </summary>
    public bool HasRefusals { get; internal set; }

    internal void Add(Command command) => _commands.Add(command);

    internal ControlRequest Only(Func<Command, bool> wanted)
    {
        var part = new ControlRequest(Source, Function) { Qualifier = Qualifier, HasRefusals = HasRefusals };
        part._commands.AddRange(_commands.Where(wanted));
        return part;
    }
}
