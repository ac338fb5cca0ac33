namespace Dnp3Outstation.Points;

/// <summary>The class in which a point's events are reported.</summary>
public enum EventClass
{
    /// <summary>The point makes no events.</summary>
    None,

    /// <summary>By custom the most urgent.</summary>
    Class1,

    /// <summary>Class 2.</summary>
    Class2,

    /// <summary>By custom the least urgent.</summary>
    Class3,
}
