using System.CommandLine;
using AuctionPlatform.Embedded;

namespace AuctionPlatform.Cli;

/// <summary>The flags that say where the events are kept.</summary>
internal sealed class StorageFlags
{
    private readonly Option<string?> _data = Flags.Text(
        "--data",
        "dir",
        $"The folder of the embedded PostgreSQL and its keys. Default: {DataFolder.DefaultPath}"
    );
    private readonly Option<string?> _database = Flags.Text(
        "--database",
        "connection",
        "A PostgreSQL to use in place of the embedded one. Default: AUCTION_DATABASE"
    );

    public IEnumerable<Option> Options => [_data, _database];

    public Site Read(ParseResult call)
    {
        var shell = Shell.Of(call);
        return (call.GetValue(_database) ?? shell.Variable("AUCTION_DATABASE")) is { } connection
            ? new(connection, shell.Variable)
            : new(new DataFolder(call.GetValue(_data) ?? DataFolder.DefaultPath), shell.Variable);
    }
}
