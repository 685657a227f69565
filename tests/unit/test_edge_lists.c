/* Edge lists as programs and people write them. */
#include "support/input_files.h"

#define PATH "a b c: a-b b-c"
#define NAMED "Ann Bob Cy: Ann-Bob Bob-Cy"
#define NUMBERED "1 2 3 4: 1-2 1-4 2-3 3-4"
#define ORDINAL "model.response=ordinal"

TEST(any_separator_and_quoting) {
    assert_reads("a b\nb c\n", "", PATH);
    assert_reads("a,b\nb,c", "", PATH);
    assert_reads("a;b;\nb;c;\n;;\n", "", PATH);
    assert_reads("a|b\nb|c\n", "", PATH);
    assert_reads("  a \t b\n\n \t\nb\t\"c\"\n", "", PATH);
    assert_reads("\"a\", \"b\"\n b , c \n", "", PATH);
    assert_reads("sep=;\na;b\nb;c\n", "", PATH);
    assert_reads("```text\na b # a remark\nb c\n```\n", "", PATH);
    assert_reads("1, 2\n2, 3\n3, 4\n4, 1\n", "", NUMBERED);
    assert_reads("1 ,2\n2 ,3\n3 ,4\n4 ,1\n", "", NUMBERED);
    assert_reads("\"L, A\" \"W, B\"\n\"W, B\" c\n", "", "L, A W, B c: L, A-W, B W, B-c");
    assert_reads("1\t2\n2 3\n3\t4\n4\t1\n", "", NUMBERED);
    assert_reads("1 2\t5\n2 3\t5\n3 4\t5\n4 1\t5\n", "", NUMBERED);
    assert_reads("Li, A;Wu, B\nWu, B;Ng, C\n", "", "Li, A Wu, B Ng, C: Li, A-Wu, B Wu, B-Ng, C");
    assert_reads("A Li,B Wu\nB Wu,C Ng\n", "", "A Li B Wu C Ng: A Li-B Wu B Wu-C Ng");
    assert_reads("from,to\n\"x \"\"y\"\"\",\"p,q\"\n\"x \\\"y\\\"\",5'\"\n", "",
                 "x \"y\" p,q 5'\": x \"y\"-p,q x \"y\"-5'\"");
    assert_reads("from,to,note\na,b,\"two\nlines\"\nb,c,one\n", "", PATH);
    assert_refused("from,to\n\"a,b\nb,c\n", "", "line 2 opens a quote");
    assert_refused("from,to\n\"a,b\nb,c\n\"c\",d\n", "", "line 2 opens a quote");
    assert_refused("a,b,x;y\nb,c,y;z\n", "", "data.separator");
    assert_reads(NULL, "data.separator=comma", PATH);
}

TEST(a_header_is_told_from_a_link) {
    assert_reads("Source,Target\nAnn,Bob\nBob,Cy\n", "", NAMED);
    assert_reads("person,friend\nAnn,Bob\nBob,Cy\n", "", NAMED);
    assert_reads("tribe_a,tribe_b\nAnn,Bob\nBob,Cy\n", "", NAMED);
    assert_reads("0,1\nAnn,Bob\nBob,Cy\n", "", NAMED);
    assert_reads("u v\n1 2\n2 3\n3 4\n4 1\n", "", NUMBERED);
    assert_reads("who,whom,weight\nAnn,Bob,1\nBob,Cy,1\n", "", NAMED);
    assert_reads("\"V1\",\"V2\"\nP1,P2\nP2,P3\n", "", "P1 P2 P3: P1-P2 P2-P3");
    assert_reads("node1,node2\nnode2,node3\n", "", "node1 node2 node3: node1-node2 node2-node3");
    assert_reads("node1,node2\nnode3,node4\n", "",
                 "node1 node2 node3 node4: node1-node2 node3-node4");
    assert_reads("TP53 MDM2\nAKT1 RB1\n", "", "TP53 MDM2 AKT1 RB1: TP53-MDM2 AKT1-RB1");
    assert_reads("a b\nc d\n", "", "a b c d: a-b c-d");
    assert_reads("go to\nfrom to\nfrom go\n", "", "go to from: go-to go-from to-from");
    assert_refused("Dee,Eve\nAnn,Bob\nBob,Cy\n", "", "data.header");
    assert_reads(NULL, "data.header=true", NAMED);
    assert_reads(NULL, "data.header=false", "Dee Eve Ann Bob Cy: Dee-Eve Ann-Bob Bob-Cy");
}

TEST(titles_and_other_rows_are_skipped_aloud) {
    assert_reads("Our survey,,\n,,\nfrom,to,weight\n,,kg\na,b,1\nb,c,1\nTotal,,2\n", "", PATH);
    assert_said_aloud("title rows skipped: 1");
    assert_said_aloud("totals or headings skipped: 2");
    assert_reads("Exported,today\nsource,target\na,b\nb,c\n", "", PATH);
    assert_reads("The links of our survey\n1 2\n2 3\n3 4\n4 1\n", "", NUMBERED);
    assert_reads("source,target\na,b\nsource,target\nb,c\n", "", PATH);
    assert_reads("x y\nx z\na b\nb c\n", "data.skip=2", PATH);
    assert_reads("5 5 4\n1 2\n2 3\n3 4\n4 1\n", "", "1 2 3 4 5: 1-2 1-4 2-3 3-4");
    assert_reads("6 10\n1 2\n1 3\n1 4\n1 5\n2 3\n2 4\n2 5\n3 4\n3 5\n4 5\n", "",
                 "1 2 3 4 5 6: 1-2 1-3 1-4 1-5 2-3 2-4 2-5 3-4 3-5 4-5");
    assert_said_aloud("size line");
}

TEST(a_hash_starts_a_comment_or_a_name) {
    assert_reads("# links\n% more\na b\n#c d\nb c\n", "", PATH);
    assert_said_aloud("rows commented out: 1");
    assert_reads("#love,#peace\n#peace,#joy\n", "", "#love #peace #joy: #love-#peace #peace-#joy");
    assert_reads("%a b\nb c\n", "data.comments=false", "%a b c: %a-b b-c");
}

TEST(row_numbers_are_not_nodes) {
    assert_reads(",a,b\n0,1,2\n1,2,3\n2,3,4\n3,4,1\n", "", NUMBERED);
    assert_reads(",0,1\n0,1,2\n1,2,3\n2,3,4\n3,4,1\n", "", NUMBERED);
    assert_reads("\"\",\"V1\",\"V2\"\n\"1\",\"Ann\",\"Bob\"\n\"2\",\"Bob\",\"Cy\"\n", "", NAMED);
    assert_reads("\"from\" \"to\"\n\"1\" 1 2\n\"2\" 2 3\n\"7\" 3 4\n\"9\" 4 1\n", "", NUMBERED);
    assert_reads("V1 V2\n1 1 2\n2 2 3\n3 3 4\n4 4 1\n", "", NUMBERED);
    assert_reads(" source target\n3 1 2\n5 2 3\n8 3 4\n9 4 1\n", "", NUMBERED);
    assert_reads("0,1,2\n1,2,1.0\n2,3,0.5\n3,4,1.0\n4,1,2.0\n", "", NUMBERED);
    assert_refused("0,Ann,Bob\n1,Bob,Cy\n2,Cy,Dee\n3,Dee,Ann\n", "", "data.columns");
    assert_refused("0,1,2\n1,1,3\n2,1,4\n3,2,5\n4,2,6\n5,2,7\n6,3,8\n7,3,9\n8,4,5\n9,4,6\n", "",
                   "data.columns = 2,3");
    assert_reads("1 0 2\n2 0 1\n3 1 5\n4 1 3\n5 2 1\n6 2 4\n7 3 1\n8 3 2\n9 4 1\n10 4 1\n", "",
                 "0 1 2 3 4 5 6 7 8 9 10: 0-1 0-2 1-3 1-4 2-5 2-6 3-7 3-8 4-9 4-10");
}

TEST(columns_are_found_by_name_or_picked) {
    assert_reads("weight,target,source\n1,b,a\n1,c,b\n", "", PATH);
    assert_reads(
        "Id,Source,Target,Type,Label,Weight\n0,a,b,Undirected,,1.0\n1,b,c,Undirected,,1.0\n", "",
        PATH);
    assert_reads("year,p,q,calls\n2001,a,b,3\n2002,b,c,1\n2002,a,c,0\n",
                 "data.columns=p,3 data.weight=CALLS", PATH);
    assert_refused(NULL, "data.columns=p,r", "one of: year, p, q, calls");
    assert_refused(NULL, "data.columns=p", "two columns");
    assert_reads("time,i,j\n20,1,2\n20,2,3\n40,3,4\n40,1,4\n60,2,1\n", "", NUMBERED);
    assert_reads("Date,Actor,Recipient\n1/2/20,Ann,Bob\n1/3/20,Bob,Cy\n", "", NAMED);
    assert_reads("id,friend,since\n1,2,2001\n2,3,2002\n3,4,2002\n4,1,2003\n", "", NUMBERED);
    assert_refused("1385982021 1 2 A A\n1385982045 2 3 A B\n", "", "data.columns = 2,3");
    assert_refused("0.5 1 2\n0.7 2 3\n0.1 3 4\n0.2 4 1\n", "", "data.columns");
    FILE *multiplex = fopen("input", "w");
    for (int k = 0; k < 40; k++)
        fprintf(multiplex, "%d %d %d 1\n", 1 + k / 20, 1 + k % 15, 1 + (k + 4) % 15);
    fclose(multiplex);
    assert_refused(NULL, "", "data.columns = 2,3");
}

TEST(public_collections) {
    assert_reads("#BioGRID Interaction ID\tEntrez Gene Interactor A\tEntrez Gene Interactor B\t"
                 "Official Symbol Interactor A\tOfficial Symbol Interactor B\tAuthor\tScore\n"
                 "103\t6416\t2318\ta\tb\tMarti A, Luo Z (1997)\t-\n"
                 "117\t2318\t88\tb\tc\t\"Bang\" ML (2001)\t-0.3\n",
                 "", PATH);
    assert_reads("Brief description of the columns:\n\nA.) INTERACTOR_A\tUnique ID\n\n"
                 "INTERACTOR_A\tINTERACTOR_B\tOFFICIAL_SYMBOL_A\tOFFICIAL_SYMBOL_B\n"
                 "Y1\tY2\ta\tb\nY2\tY3\tb\tc\n",
                 "", PATH);
    assert_reads("protein1 protein2 fusion combined_score\na b 0 900\nb c 0 800\na c 0 150\n",
                 "data.threshold=400", PATH);
    assert_reads("#node1\tnode2\tnode1_string_id\tnode2_string_id\thomology\tcombined_score\n"
                 "a\tb\t9606.E1\t9606.E2\t0\t0.9\nb\tc\t9606.E2\t9606.E3\t0\t0.5\n",
                 ORDINAL, "a b c: a-b=0.9 b-c=0.5");
    assert_reads("% sym unweighted\n% 4 5 5\n1 2 1 99\n2 3 0 99\n3 4 1 99\n4 1 1 99\n", "",
                 "1 2 3 4 5: 1-2 1-4 2-3 3-4");
    assert_refused("% bip unweighted\n1 1\n1 2\n2 1\n", "", "bipartite");
    assert_reads("# Nodes: 9 Edges: 20\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n3\t4\n4\t1\n", "",
                 NUMBERED);
    assert_said_aloud("cut short");
    assert_reads("a b {'color': 'red', 'weight': 2}\nb c {}\na c {'weight': np.float64(0.0)}\n",
                 ORDINAL, "a b c: a-b=2 b-c=1");
}

TEST(only_a_weight_is_taken_for_one) {
    assert_reads("a b 2.5\nb c 1\na c 0\n", "", PATH);
    assert_said_aloud("cut to 0/1");
    assert_said_aloud("at or below the threshold: 1");
    assert_said_aloud("weights assumed");
    assert_refused("a b 0\nb c 0\na b 1\nb c 1\nb a 1\nc b 2\na b 2\na b 2\nb c 4\na b 5\n", "",
                   "data.weight");
    assert_reads(NULL, "data.weight=none", PATH);
    assert_reads(NULL, "data.threshold=4", "a b c: a-b");
    assert_reads("a b 2,5\nb c 1,5\n", ORDINAL, "a b c: a-b=2.5 b-c=1.5");
    assert_reads("from;to;weight\na;b;1.250,5\nb;c;0,5\n", ORDINAL, "a b c: a-b=1250.5 b-c=0.5");
    assert_reads("from,to,link\na,b,TRUE\nb,c,true\na,c,FALSE\n", "", PATH);
    assert_reads("from,to,time\na,b,0\nb,c,7\n", ORDINAL, PATH);
    assert_said_aloud("columns ignored: time");
    assert_reads("from,to,effect\na,b,-1\nb,c,7\n", "", PATH);
    assert_reads("a b 1082040961\nb c 1082155839\n", ORDINAL, PATH);
    assert_refused(NULL, "data.threshold=2", "data.weight");
    assert_refused("from,to,friends\na,b,1\nb,c,1\na,c,0\n", "", "data.weight");
    assert_reads(NULL, "data.weight=friends", PATH);
    assert_reads("from,to,weight\na,b,1\nb,c,1\na,c,NA\n", "", PATH " a?c");
    assert_refused("from,to,weight\na,b,#DIV/0!\nb,c,1\n", "", "line 2, column 3");
    assert_refused("from,to,weight\na,b,inf\nb,c,1\n", "", "not a finite number");
    assert_refused("a b 1\nb c about\nc d 2\n", "", "line 2, column 3");
    assert_refused("from;to;weight\na;b;1,250\nb;c;2\n", "", "data.decimal");
    assert_reads(NULL, "data.decimal=comma " ORDINAL, "a b c: a-b=1.25 b-c=2");
}

TEST(repeats_merge_and_self_links_drop) {
    assert_reads("a b\nb a\nb c\na b\nd d\n", "", "a b c d: a-b b-c");
    assert_said_aloud("repeats merged: 2");
    assert_said_aloud("self-links dropped: 1");
    assert_reads(NULL, "data.symmetrize=both", "a b c d: a-b");
    assert_reads("a b 1\nb a 3\nb c NA\nb c 2\n", ORDINAL, "a b c: a-b=3 b-c=2");
    assert_said_aloud("different weights");
}

TEST(names_are_kept_exactly) {
    assert_reads("10 9\n9 007\n7 10\n", "", "007 7 9 10: 007-9 7-10 9-10");
    assert_said_aloud("similar names kept apart: 1");
    assert_reads("from,to\nAnn,NA\nANN.,Ann\n", "", "Ann NA ANN.: Ann-NA Ann-ANN.");
    assert_said_aloud("\"Ann\" and \"ANN.\"");
    assert_said_aloud("doubtful names kept: NA");
    assert_reads("Jos\xC3\xA9 b\nJose\xCC\x81 c\n", "", "José b c: José-b José-c");
}

TEST(rows_that_are_not_one_link_are_refused) {
    assert_refused("1 2\n2 3 4 5\n3 4\n4 5\n", "", "line 2 has 4 cells");
    assert_refused("1 2 3 4\n2 3\n3 4\n4 5\n5 1\n", "", "line 1 has 4 cells");
    assert_refused("Ann Bob\nBob Cy Young\nAnn Dee\n", "", "line 2");
    assert_refused("Ann,Bob,Cy\nBob,Cy,Ann\n", "", "more than two nodes");
    assert_reads(NULL, "data.columns=1,2", NAMED);
    assert_reads(NULL, "data.format=adjlist", "Ann Bob Cy: Ann-Bob Ann-Cy Bob-Cy");
    assert_refused("Al Li Bo Wu\nBo Wu Cy Ng\nAl Li Cy Ng\n", "", "in double quotes");
    assert_refused("a b 1\nb c 2\nc d\n", "", "line 3");
    assert_refused("1 2\n2 3\n3 4\n4", "", "line 4 does not name two nodes");
    assert_refused("a\nb\nc\n", "", "two nodes");
    assert_refused("source,target\n", "", "empty");
    assert_refused("", "", "empty");
    assert_refused("(1, 2)\n(2, 3)\n", "", "punctuation");
    assert_refused("digraph G {\na -> b\n}\n", "", "Graphviz");
    assert_refused("{\"nodes\": [1, 2], \"links\": []}\n", "", "JSON");
}

TEST(known_dialects) {
    assert_reads("1385982020 1 2 A A\n1385982040 2 3 A B\n1385982040 3 4 B B\n1385982100 1 4 A B\n",
                 "", NUMBERED);
    assert_reads("up:a\tup:b\t-\t-\t-\t-\tpsi-mi:\"MI:0018\"(two "
                 "hybrid)\nup:c\t-\t-\t-\t-\t-\tpsi-mi:\"MI:0018\"(two hybrid)\n",
                 "", "up:a up:b up:c: up:a-up:b");
    assert_reads(
        "ID(s) interactor A\tID(s) interactor B\tNegative\na\tb\tfalse\nb\tc\t-\na\tc\ttrue\n", "",
        PATH);
    assert_said_aloud("deny a link");
    assert_reads("SUID,interaction,name\n7,binds to,a (binds to) b\n8,pp,b (pp) c\n", "", PATH);
    assert_said_aloud("relations merged: binds to, pp");
    assert_reads(NULL, "data.relation=pp", "a b c: b-c");
    assert_reads("Source,Target,Type\na,b,Undirected\nb,c,Directed\n", "data.kind=directed",
                 "a b c: a>b b>a b>c");
    assert_reads("% bip unweighted\n% 3 3 2\n1 1\n1 2\n2 1\n", "data.kind=two-mode",
                 "1 2 3 / 1 2: 1-1 1-2 2-1");
}

TEST(whole_headings_win_over_partial_ones) {
    assert_reads("source_label,target_label,source,target\nx,x,a,b\nx,y,b,c\n", "", PATH);
    assert_reads("source_type,target_type,source,target\nx,y,a,b\ny,x,b,c\n", "", PATH);
    assert_reads("node1_name,node2_name,node1,node2\nx,x,a,b\nx,y,b,c\n", "", PATH);
    assert_reads("from_club,to_club,from_id,to_id\nx,y,a,b\ny,x,b,c\n", "", PATH);
    assert_reads("person1,person2,from,to\na,b,1990,1995\nb,c,1991,1999\n", "", PATH);
    assert_reads("start,end,i,j\n0,2,1,2\n1,3,2,3\n2,5,3,4\n4,6,4,1\n", "", NUMBERED);
    assert_reads("a b\ni j\nb c\n", "", "a b i j c: a-b b-c i-j");
}

TEST(the_audit_doubts_an_implausible_result) {
    assert_reads("from,to\na,b\nb,c\n", "", PATH);
    assert_said_aloud("first links: a - b; b - c");
    assert_no_doubt();
    assert_reads("a b\nb a\nb c\nc b\n", "", PATH);
    assert_no_doubt();
    assert_reads("a b\nb a\nb c\n", "", PATH);
    assert_said_aloud("data.kind = directed");
    assert_reads("# Directed graph\na b\nb c\n", "", PATH);
    assert_said_aloud("data.kind = directed");
    assert_reads("a b\na b\na b\nb b\nb c\n", "", PATH);
    assert_said_aloud("most rows add no link: 3 of 5");
    assert_reads("a x\na y\nb x\nb y\n", "", "a x y b: a-x a-y x-b y-b");
    assert_said_aloud("data.kind = two-mode");
    assert_reads("userId,movieId\n1,2\n2,3\n3,4\n4,1\n", "", NUMBERED);
    assert_said_aloud("data.kind = two-mode");
    assert_reads("user_id,friend_id\n1,2\n2,3\n3,4\n4,1\n", "", NUMBERED);
    assert_no_doubt();
    assert_reads("4 9\n1 2\n2 3\n3 4\n4 1\n", "", "1 2 3 4 9: 1-2 1-4 2-3 3-4 4-9");
    assert_said_aloud("first link unlike the others");
    assert_reads(NULL, "data.header=true", NUMBERED);
    write_text("nodes", "pupil\na\nb\nc\n");
    assert_reads("a b\nb c\n", "data.nodes=nodes", "pupil a b c: a-b b-c");
    assert_said_aloud("first name unlike the others");
    write_text("nodes", "name\na\nb\nc\n");
    assert_reads(NULL, "data.nodes=nodes", PATH);
    assert_no_doubt();
}

TEST(ignored_columns_may_be_the_nodes) {
    assert_refused("begin,stop,who,whom\n0,2,1,2\n1,3,2,3\n2,5,3,4\n4,6,4,1\n", "",
                   "data.columns = 3,4");
    assert_reads(NULL, "data.columns=3,4", NUMBERED);
    assert_reads("from,to,x,y\n1,2,a,b\n2,3,b,c\n3,4,c,d\n4,1,d,a\n", "", NUMBERED);
    assert_no_doubt();
    assert_reads("1 1 2\n2 1 3\n2 2 4\n3 4 5\n3 5 6\n4 3 6\n5 2 7\n5 7 1\n6 4 8\n7 8 3\n", "",
                 "1 2 3 4 5 6 7 8: 1-2 2-5 3-4 3-5 4-6 5-7 7-8");
    assert_said_aloud("columns 2 and 3 may be the nodes");
    assert_refused("id,best,next\n1,2,4\n2,3,1\n3,4,2\n4,1,3\n", "", "data.format = nominations");
    assert_reads(NULL, "data.format=nominations", NUMBERED);
}

TEST(an_ignored_column_may_be_the_tie) {
    assert_refused("from,to,likes,helps\na,b,yes,no\na,c,no,no\nb,c,yes,yes\n", "", "data.weight");
    assert_reads(NULL, "data.weight=likes", PATH);
    assert_reads("from,to,kin,km\na,b,1,2.5\nb,c,0,7\n", "", PATH);
    assert_said_aloud("kin looks like a tie");
}

TEST(a_row_may_list_several_partners) {
    assert_reads("id,friend1,friend2,friend3\n1,2,4,0\n2,1,3,NA\n3,4,,\n4,-9,,\n", "", NUMBERED);
    assert_reads("name,age,pick 1,pick 2\nAnn,9,Bob,\nBob,8,Ann,Cy\nCy,9,,\n", "data.kind=directed",
                 "Ann Bob Cy: Ann>Bob Bob>Ann Bob>Cy");
    assert_reads("who,best,age,next\nAnn,Bob,9,\nBob,Ann,8,Cy\n", "data.columns=who,best,next",
                 NAMED);
    assert_said_aloud("partners without a row: 1");
    assert_reads("Wave 1,,\nid,friend1,friend2\n1,2.0,4.0\n2,3.0,\n3,4.0,\n4,,\nTotal,9,4\n", "",
                 NUMBERED);
    assert_reads("1: 2 4\n2: 1 3\n3: 2 4\n4: 1 3\n", "", NUMBERED);
    assert_reads("a b c d\nb a\nc a d\nd a c\ne\n", "", "a b c d e: a-b a-c a-d c-d");
    write_text("x.adjlist", "# GMT\n0 1 2\n1 2\n2\n");
    assert_reads(NULL, "data.network=x.adjlist", "0 1 2: 0-1 0-2 1-2");
    assert_reads("id,node1,node2\n1,1,2\n2,2,3\n3,3,4\n4,4,1\n", "", NUMBERED);
    assert_reads("# a\nb 2\nc 0\n# b\nc\n# d\n", ORDINAL, "a b c d: a-b=2 b-c=1");
    assert_reads("# a\na b\n# b\nb c\n", "", PATH);
}

TEST(nominations_in_any_arrangement) {
    assert_reads("pick1,pick2,id\n2,4,1\n3,,2\n4,,3\n,,4\n", "", NUMBERED);
    assert_reads("bf1,bf2,bf3,age,name\nBob,,,9,Ann\nAnn,Cy,,8,Bob\n,,,9,Cy\nAnn,,,7,Di\n", "",
                 "Ann Bob Cy Di: Ann-Bob Ann-Di Bob-Cy");
    assert_reads("id,age,best_friend,second_friend\n1,9,2,4\n2,8,3,\n3,9,4,\n4,9,1,\n", "",
                 NUMBERED);
    assert_reads("id,friend1,close1,friend2,close2\n1,2,3,4,1\n2,3,1,,\n3,4,1,,\n4,1,2,,\n", "",
                 NUMBERED);
    assert_reads("ego,bf1,bf2\n1,2,4\n2,3,1\n3,4,2\n4,1,3\n", "", NUMBERED);
    assert_refused("name,age,best,next\n1,9,2,4\n2,8,3,1\n3,9,4,2\n4,9,1,3\n", "",
                   "data.columns = 1,3,4");
    assert_reads(NULL, "data.format=nominations data.columns=1,3,4", NUMBERED);
}

TEST(numbered_headings_need_not_be_nominations) {
    assert_reads("source,target,w1,w2,w3\n1,2,2,3,4\n2,3,3,1,4\n3,4,4,1,2\n4,1,1,2,2\n", "",
                 NUMBERED);
    assert_reads("id,V1,V2,V3\n1,1,2,1\n2,2,3,1\n3,3,4,1\n4,4,1,1\n", "", NUMBERED);
    assert_reads("id,who,whom,w1,w2,w3\n1,a,b,1,1,2\n2,b,c,4,3,3\n3,a,b,1,2,4\n4,c,b,2,1,1\n", "",
                 PATH);
    assert_reads("n1 n2 n3\nn4 n5\n", "data.format=adjlist", "n1 n4 n2 n3 n5: n1-n2 n1-n3 n4-n5");
}

TEST(numbers_that_may_mean_something_else_are_doubted) {
    assert_reads("0,1\n1,2\n2,3\n3,1\n", "", "0 1 2 3: 0-1 1-2 1-3 2-3");
    assert_said_aloud("data.header = true");
    assert_reads("0,1\n0,2\n1,2\n2,3\n", "", "0 1 2 3: 0-1 0-2 1-2 2-3");
    assert_no_doubt();
    assert_reads("plant,bee\n1,2\n2,3\n3,4\n4,1\n", "", NUMBERED);
    assert_said_aloud("data.kind = two-mode");
    assert_reads(NULL, "data.columns=1,2", NUMBERED);
    assert_no_doubt();
    assert_reads("caller,callee\n1,2\n2,3\n3,4\n4,1\n", "", NUMBERED);
    assert_no_doubt();
    assert_reads("1,knows,2\n2,knows,3\n3,knows,1\n", "", "1 knows 2 3: 1-knows knows-2 knows-3");
    assert_said_aloud("data.columns = 1,3");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_separator_and_quoting),
        cmocka_unit_test(a_header_is_told_from_a_link),
        cmocka_unit_test(titles_and_other_rows_are_skipped_aloud),
        cmocka_unit_test(a_hash_starts_a_comment_or_a_name),
        cmocka_unit_test(row_numbers_are_not_nodes),
        cmocka_unit_test(columns_are_found_by_name_or_picked),
        cmocka_unit_test(public_collections),
        cmocka_unit_test(only_a_weight_is_taken_for_one),
        cmocka_unit_test(repeats_merge_and_self_links_drop),
        cmocka_unit_test(names_are_kept_exactly),
        cmocka_unit_test(known_dialects),
        cmocka_unit_test(whole_headings_win_over_partial_ones),
        cmocka_unit_test(the_audit_doubts_an_implausible_result),
        cmocka_unit_test(ignored_columns_may_be_the_nodes),
        cmocka_unit_test(an_ignored_column_may_be_the_tie),
        cmocka_unit_test(a_row_may_list_several_partners),
        cmocka_unit_test(nominations_in_any_arrangement),
        cmocka_unit_test(numbered_headings_need_not_be_nominations),
        cmocka_unit_test(numbers_that_may_mean_something_else_are_doubted),
        cmocka_unit_test(rows_that_are_not_one_link_are_refused),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
