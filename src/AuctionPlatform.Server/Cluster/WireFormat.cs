using AuctionPlatform.Server.Accounts;
using AuctionPlatform.Server.Rounds;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Serialization;
using Orleans.Serialization.Cloning;
using Orleans.Serialization.TypeSystem;

namespace AuctionPlatform.Server.Cluster;

/// <summary>
/// How our records travel between nodes: as JSON, which ignores fields that a newer release adds, under a name that
/// never changes. That is a record's <c>Alias</c>, a package's public name, or the name that it was released under.
/// </summary>
internal static class WireFormat
{
    public static Dictionary<Type, string> ReleasedNames { get; } =
        new()
        {
            [typeof(Creation)] = "AuctionPlatform.Grains.Rounds.Creation,AuctionPlatform.Grains",
            [typeof(KeyInUse)] = "AuctionPlatform.Grains.Rounds.KeyInUse,AuctionPlatform.Grains",
            [typeof(AccountFile)] = "AuctionPlatform.Grains.Accounts.AccountFile,AuctionPlatform.Grains",
            [typeof(AccountSecrets)] = "AuctionPlatform.Grains.Accounts.AccountSecrets,AuctionPlatform.Grains",
        };

    public static void AddWireFormat(this IServiceCollection services)
    {
        services.AddSerializer(serializer =>
            serializer.AddJsonSerializer(
                IsOurRecord,
                isCopyable: _ => false,
                options => options.Configure(codec => codec.SerializerOptions = AuctionJson.Tolerant)
            )
        );
        services.AddSingleton<IGeneralizedCopier, SharingCopier>();
        services.AddSingleton<ITypeConverter, ReleasedNameConverter>();
    }

    private static bool IsOurRecord(Type type) =>
        type.IsClass
        && !type.IsAssignableTo(typeof(Exception))
        && type.Namespace?.StartsWith(nameof(AuctionPlatform), StringComparison.Ordinal) == true;

    /// <summary>Our records are immutable, so a call within one node shares them.</summary>
    private sealed class SharingCopier : IGeneralizedCopier
    {
        public bool IsSupportedType(Type type) => IsOurRecord(type);

        public object? DeepCopy(object? input, CopyContext context) => input;
    }

    /// <summary>An <c>Alias</c> cannot do this, as it names no assembly, and a released node needs and sends one.</summary>
    private sealed class ReleasedNameConverter(TypeResolver resolver) : ITypeConverter
    {
        public bool TryFormat(Type type, out string formatted)
        {
            var name = RuntimeTypeNameFormatter.Format(type);
            formatted = ReleasedNames.Aggregate(name, (text, moved) => text.Replace(NameOf(moved.Key), moved.Value));
            return formatted != name;
        }

        public bool TryParse(string formatted, out Type type)
        {
            var name = ReleasedNames.Aggregate(formatted, (text, moved) =>
                text.Replace(moved.Value, NameOf(moved.Key))
            );
            type = null!;
            return name != formatted && resolver.TryResolveType(name, out type);
        }

        private static string NameOf(Type type) => RuntimeTypeNameFormatter.Format(type);
    }
}
