namespace AuctionPlatform.Web.OpenApi;

/// <summary>What the document says of a route, beyond the path and roles that the route itself declares.</summary>
/// <param name="Route">The method and the path, as they are mapped.</param>
/// <param name="Id">The name of a generated client's method.</param>
/// <param name="Summary">A few words.</param>
/// <param name="Description">What else a caller must know.</param>
internal sealed record Operation(string Route, string Id, string Summary, string Description = "")
{
    public Parameter[] Parameters { get; init; } = [];

    public Type? Request { get; init; }

    public Reply[] Replies { get; init; } = [];

    /// <summary>The codes of its own problems. Those of keys, input and load follow from the rest.</summary>
    public string[] Problems { get; init; } = [];
}

/// <summary>An optional parameter, in the query or in a header.</summary>
internal sealed record Parameter(string Name, Type Type, string Description, string In = "query");

/// <summary>A successful reply. Its example is the one named for its body's schema, unless <see cref="Example"/> names another.</summary>
internal sealed record Reply(
    int Status,
    string Description,
    Type? Body = null,
    string? Example = null,
    string MediaType = "application/json"
);
