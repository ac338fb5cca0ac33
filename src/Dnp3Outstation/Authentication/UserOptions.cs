using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Authentication;

/// <summary>A user of Secure Authentication.</summary>
public sealed record UserOptions
{
    /// <summary>The number by which the master names the user, from 1 to 65535. 1 by default.</summary>
    public int Number { get; init; } = 1;

    /// <summary>The user's name, for logs, handlers and the authority. An authority knows user 1 as "Common" if it has no name.</summary>
    public string? Name { get; init; }

    /// <summary>The key that the user shares with the outstation.</summary>
    public required SecretKey UpdateKey { get; init; }

    /// <summary>Which critical functions the user may use. All by default.</summary>
    public UserRole Role { get; init; } = UserRole.SingleUser;

    /// <summary>Where set, the critical functions that the user may use, in place of those of the role.</summary>
    public IReadOnlyList<FunctionCode>? Functions { get; init; }

    /// <summary>When the rights that an authority gave come to an end.</summary>
    internal DateTimeOffset? Expires { get; init; }

    internal string? NameForAuthority => Name ?? (Number == 1 ? "Common" : null);

    internal bool May(FunctionCode function) => Functions?.Contains(function) ?? (Role == UserRole.SingleUser || function switch
    {
        FunctionCode.Read => Role != UserRole.SecurityAdministrator,
        >= FunctionCode.Select and <= FunctionCode.DirectOperateNoAck => Role == UserRole.Operator,
        >= FunctionCode.OpenFile and <= FunctionCode.AbortFile => Configures || Role == UserRole.SecurityAuditor,
        FunctionCode.Write or FunctionCode.AssignClass or FunctionCode.ActivateConfiguration => Configures,
        >= FunctionCode.InitializeApplication and <= FunctionCode.StopApplication => Configures,
        _ => Role is not (UserRole.Viewer or UserRole.SecurityAuditor),
    });

    private bool Configures => Role is UserRole.Engineer or UserRole.Installer or UserRole.RoleManager;

    internal void Validate()
    {
        Setting.InRange("A user's Number", Number, 1, ushort.MaxValue);
        Setting.Require(Name is not "", "A user's Name", "", "a text, or left out");
        Setting.Require(UpdateKey is not null, $"The UpdateKey of user {Number}", UpdateKey, "a key");
        Setting.Defined($"The Role of user {Number}", Role);
    }
}
