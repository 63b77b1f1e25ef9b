* A loop that rewrites itself on every pass: a branch mask used as a
* switch, a length, a displacement, an immediate byte and an opcode.
PATCHING START X'6000'
         BALR  12,0
         USING *,12
         L     11,=F'700000'
LOOP     XI    SWITCH+1,X'F0'
SWITCH   NOP   EVEN
         LA    4,1(,4)
EVEN     LR    2,11
         N     2,=F'15'
         STC   2,MOVE+1
MOVE     MVC   TO(0),FROM
         STC   2,OFFSET+3
OFFSET   LA    5,0(,5)
         STC   11,TEST+1
TEST     CLI   FROM,0
         BL    *+8
         XI    OPERATOR,X'01'      AR AND SR
OPERATOR AR    6,11
         BCT   11,LOOP
         SVC   14
FROM     DC    C'ABCDEFGHIJKLMNOP'
TO       DC    CL16' '
         END
