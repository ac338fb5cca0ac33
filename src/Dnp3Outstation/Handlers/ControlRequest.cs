using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Handlers;

/// <summary>The controls of one request.</summary>
public sealed class ControlRequest
{
    private readonly List<Command> _commands = [];

    internal ControlRequest(RequestSource source, FunctionCode function)
    {
        Source = source;
        Function = function;
    }

    /// <summary>Who sent it.</summary>
    public RequestSource Source { get; }

    /// <summary>Select, operate, one of the direct operates, or write.</summary>
    public FunctionCode Function { get; }

    /// <summary>The qualifier of its first header.</summary>
    public Qualifier Qualifier { get; internal set; }

    /// <summary>The controls that passed the outstation's own checks, in order.</summary>
    public IReadOnlyList<Command> Commands => _commands;

    /// <summary>
    /// Whether the request had further controls that the outstation or an earlier handler refused. It matters where
    /// controls must succeed together.
    /// </summary>
    public bool HasRefusals { get; internal set; }

    /// <summary>Why no control of the request may be begun at this moment, or null.</summary>
    internal Func<CommandStatus?>? Obstacle { get; set; }

    /// <summary>Whether one refusal in the checks refuses them all, as in a pattern control.</summary>
    internal bool IsAllOrNothing { get; set; }

    internal void Add(Command command) => _commands.Add(command);

    /// <summary>The request as one handler sees it: with those of the wanted commands that have no status yet.</summary>
    internal ControlRequest Open(Func<Command, bool> wanted)
    {
        bool IsShown(Command command) => command.Status is null && wanted(command);
        if (_commands.TrueForAll(IsShown))
        {
            return this;
        }

        var hasRefusals = HasRefusals || _commands.Exists(command => command.Status is not (null or CommandStatus.Success));
        var part = new ControlRequest(Source, Function) { Qualifier = Qualifier, HasRefusals = hasRefusals };
        part._commands.AddRange(_commands.Where(IsShown));
        return part;
    }
}
